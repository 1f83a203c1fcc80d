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
syntax keyword shiftKeyword a abandon add after allowed answer at at_work between break break_gap
syntax keyword shiftKeyword breaks by calls cells column concurrency cost count currency
syntax keyword shiftKeyword date_order dates day decimal dmy each end every exactly except first
syntax keyword shiftKeyword from full_time handle hour hours if in into is last least length
syntax keyword shiftKeyword longer longest_stretch max mdy mean mean_length monthly_salary most
syntax keyword shiftKeyword move move_cost none not occupancy or over paid patience per reach row
syntax keyword shiftKeyword rows serves share sheet shift shifts short_length short_share
syntax keyword shiftKeyword shrinkage slots staff staggered start than time together typical under
syntax keyword shiftKeyword understaffing until where within works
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
