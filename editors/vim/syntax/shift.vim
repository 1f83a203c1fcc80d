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
syntax keyword shiftKeyword after allowed answer at at_work between break break_gap breaks by
syntax keyword shiftKeyword calls column cost currency date_order dates decimal dmy end every
syntax keyword shiftKeyword exactly first from full_time handle hour if in into is last least
syntax keyword shiftKeyword length longer longest_stretch max mdy mean monthly_salary most move
syntax keyword shiftKeyword move_cost none not occupancy or over paid per reach share sheet shift
syntax keyword shiftKeyword shifts short_length short_share shrinkage slots staff staggered start
syntax keyword shiftKeyword than together typical under understaffing where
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
