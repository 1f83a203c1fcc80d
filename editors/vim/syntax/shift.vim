" Vim syntax file for .shift specs.

if exists('b:current_syntax')
  finish
endif

syntax case match
syntax iskeyword @,48-57,_,-,192-255

" Keywords are legal names, so a name is known only by the keyword before it.
" editors/update.py writes these lines.
syntax keyword shiftStatement economics limits open premium slot smoothing title weights
syntax keyword shiftStatement backlog nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement days nextgroup=shiftDay skipwhite
syntax keyword shiftStatement demand nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement peak nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement role nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement skills nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement template nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword a add after allowed answer at at_work between break break_gap breaks
syntax keyword shiftKeyword by calls cells column cost count currency date_order dates day decimal
syntax keyword shiftKeyword dmy each end every exactly except first from full_time handle hour
syntax keyword shiftKeyword hours if in into is last least length longer longest_stretch max mdy
syntax keyword shiftKeyword mean mean_length monthly_salary most move move_cost none not occupancy
syntax keyword shiftKeyword or over paid per reach row rows serves share sheet shift shifts
syntax keyword shiftKeyword short_length short_share shrinkage slots staff staggered start than
syntax keyword shiftKeyword time together typical under understaffing until where within works
syntax keyword shiftKeyword covers nextgroup=shiftSkill skipwhite
syntax keyword shiftKeyword for nextgroup=shiftSkill skipwhite
syntax keyword shiftKeyword on nextgroup=shiftDay skipwhite

syntax match shiftValue /\<\d\%([^[:space:]{},;#".]\|\.\.\@!\)*/ nextgroup=shiftKeywordUnit skipwhite
" After a number, as in "works 5 days", no list of days follows.
syn keyword shiftKeywordUnit days contained
syntax match shiftMark /\.\.\|[,;{}]/
syntax match shiftText /"\%([^"]\|""\)*"\=/ contains=@Spell
syntax match shiftComment /#.*/ contains=@Spell

syntax match shiftTemplate /[^[:space:]{},;#".]\+/ contained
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
highlight default link shiftComment Comment
highlight default link shiftMark Delimiter
highlight default link shiftSkillMark shiftMark
highlight default link shiftDayMark shiftMark

let b:current_syntax = 'shift'
