" Vim syntax file for .shift specs.

if exists('b:current_syntax')
  finish
endif

syntax case match
syntax iskeyword @,48-57,_,-,192-255

" Keywords are legal names, so a name is known only by the keyword before it.
" editors/update.py writes these lines.
syntax keyword shiftStatement baseline economics limits open premium rota scale slot smoothing title
syntax keyword shiftStatement weights
syntax keyword shiftStatement backlog nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement days nextgroup=shiftDay skipwhite
syntax keyword shiftStatement demand nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement job nextgroup=shiftTextOfJob skipwhite
syntax keyword shiftStatement jobs nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement peak nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement role nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement skills nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement template nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword a abandon absence add after allowed answer at at_work between break
syntax keyword shiftKeyword break_gap breaks by calls cells changes code column concurrency cost
syntax keyword shiftKeyword count currency date_order dates day days_off days_on decimal dmy each
syntax keyword shiftKeyword earlier end every exactly except first from full_time handle handover
syntax keyword shiftKeyword hour hours if ignore in into jobs_moved last later least length longer
syntax keyword shiftKeyword longest_stretch longest_week max mdy mean mean_length mean_week
syntax keyword shiftKeyword monthly_salary most move move_cost name new_shifts none not occupancy
syntax keyword shiftKeyword or over paid patience people per reach rest row rows serves service
syntax keyword shiftKeyword share sheet shift shifts short_length short_share shrinkage skill
syntax keyword shiftKeyword slots staff staggered start start_change than time together typical
syntax keyword shiftKeyword under understaffing until weekends_off where within works
syntax keyword shiftKeyword covers nextgroup=shiftSkill skipwhite
syntax keyword shiftKeyword for nextgroup=shiftSkill skipwhite
syntax keyword shiftKeyword in_a_row nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword is nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword never nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword on nextgroup=shiftDay skipwhite
syntax keyword shiftKeyword templates nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword then nextgroup=shiftTemplate skipwhite

syntax match shiftValue /\<\d\%([^[:space:]{},;#".]\|\.\.\@!\)*/ nextgroup=shiftKeywordUnit skipwhite
" After a number, as in "works 5 days", no list of days follows.
syn keyword shiftKeywordUnit days contained
syntax match shiftMark /\.\.\|[,;{}]/
syntax match shiftText /"\%([^"]\|""\)*"\=/ contains=@Spell
syntax match shiftComment /#.*/ contains=@Spell

syntax match shiftTextOfJob /"\%([^"]\|""\)*"\=/ contained nextgroup=shiftSkill skipwhite
syntax match shiftTemplate /[^[:space:]{},;#".]\+/ contained nextgroup=shiftTemplateMark skipwhite
syntax match shiftTemplateMark /,/ contained nextgroup=shiftTemplate skipwhite
syntax match shiftSkill /[^[:space:]{},;#".]\+/ contained nextgroup=shiftSkillMark skipwhite
syntax match shiftSkillMark /,/ contained nextgroup=shiftSkill skipwhite
syntax match shiftDay /[^[:space:]{},;#".]\+/ contained nextgroup=shiftDayMark skipwhite
syntax match shiftDayMark /,\|\.\./ contained nextgroup=shiftDay skipwhite

highlight default link shiftStatement Statement
highlight default link shiftKeyword Keyword
highlight default link shiftKeywordUnit shiftKeyword
highlight default link shiftTemplate Type
highlight default link shiftSkill Identifier
highlight default link shiftDay Constant
highlight default link shiftValue Number
highlight default link shiftText String
highlight default link shiftTextOfJob shiftText
highlight default link shiftComment Comment
highlight default link shiftMark Delimiter
highlight default link shiftTemplateMark shiftMark
highlight default link shiftSkillMark shiftMark
highlight default link shiftDayMark shiftMark

let b:current_syntax = 'shift'
