" Vim syntax file for .shift specs.

if exists('b:current_syntax')
  finish
endif

syntax case match
syntax iskeyword @,48-57,_,-,192-255

" Keywords are legal names, so a name is known only by the keyword before it.
" editors/update.py writes these lines.
syntax keyword shiftStatement economics limits open slot smoothing title weights
syntax keyword shiftStatement days nextgroup=shiftDay skipwhite
syntax keyword shiftStatement demand nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement peak nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement skills nextgroup=shiftSkill skipwhite
syntax keyword shiftStatement template nextgroup=shiftTemplate skipwhite
syntax keyword shiftKeyword add after allowed answer at at_work between break break_gap breaks by
syntax keyword shiftKeyword calls cells column cost count currency date_order dates decimal dmy
syntax keyword shiftKeyword end every exactly except first from full_time handle hour if in into
syntax keyword shiftKeyword is last least length longer longest_stretch max mdy mean
syntax keyword shiftKeyword monthly_salary most move move_cost none not occupancy or over paid per
syntax keyword shiftKeyword reach rows serves share sheet shift shifts short_length short_share
syntax keyword shiftKeyword shrinkage slots staff staggered start than time together typical under
syntax keyword shiftKeyword understaffing until where
syntax keyword shiftKeyword for nextgroup=shiftSkill skipwhite
syntax keyword shiftKeyword on nextgroup=shiftDay skipwhite

syntax match shiftValue /\<\d\%([^[:space:]{},;#".]\|\.\.\@!\)*/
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
