# Irregular forms that no stem gives. Model-written.

sein     verb(inf, default, sein, none)  lemma=sein  /z aI n/
bin      verb(fin(1,sg,pres,ind), default, sein, none)  lemma=sein  /b I n/
bist     verb(fin(2,sg,pres,ind), default, sein, none)  lemma=sein  /b I s t/
ist      verb(fin(3,sg,pres,ind), default, sein, none)  lemma=sein  /I s t/
sind     verb(fin({1,3},pl,pres,ind), default, sein, none)  lemma=sein  /z I n t/
seid     verb(fin(2,pl,pres,ind), default, sein, none)  lemma=sein  /z aI t/
sei      verb(fin({1,3},sg,pres,subj), default, sein, none)  lemma=sein  /z aI/
seist    verb(fin(2,sg,pres,subj), default, sein, none)  lemma=sein  /z aI s t/
seiest   verb(fin(2,sg,pres,subj), default, sein, none)  lemma=sein  /z aI @ s t/
seien    verb(fin({1,3},pl,pres,subj), default, sein, none)  lemma=sein  /z aI @ n/
seiet    verb(fin(2,pl,pres,subj), default, sein, none)  lemma=sein  /z aI @ t/
war      verb(fin({1,3},sg,past,ind), default, sein, none)  lemma=sein  /v a: 6/
warst    verb(fin(2,sg,past,ind), default, sein, none)  lemma=sein  /v a: 6 s t/
waren    verb(fin({1,3},pl,past,ind), default, sein, none)  lemma=sein  /v a: r @ n/
wart     verb(fin(2,pl,past,ind), default, sein, none)  lemma=sein  /v a: 6 t/
wäre    verb(fin({1,3},sg,past,subj), default, sein, none)  lemma=sein  /v E: r @/
wärst   verb(fin(2,sg,past,subj), default, sein, none)  lemma=sein  /v E: 6 s t/
wärest  verb(fin(2,sg,past,subj), default, sein, none)  lemma=sein  /v E: r @ s t/
wären   verb(fin({1,3},pl,past,subj), default, sein, none)  lemma=sein  /v E: r @ n/
wärt    verb(fin(2,pl,past,subj), default, sein, none)  lemma=sein  /v E: 6 t/
wäret   verb(fin(2,pl,past,subj), default, sein, none)  lemma=sein  /v E: r @ t/
sei      verb(imp(sg), default, sein, none)  lemma=sein  /z aI/
seid     verb(imp(pl), default, sein, none)  lemma=sein  /z aI t/
gewesen  verb(participle, default, sein, none)  lemma=sein  /g @ v e: z @ n/

# Adjectives that take no ending
lila     adjective(_, pos)  /l i: l a/
rosa     adjective(_, pos)  /r o: z a/
prima    adjective(_, pos)  /p r i: m a/
super    adjective(_, pos)  /z u: p 6/
klasse   adjective(_, pos)  cost=2  /k l a s @/
extra    adjective(_, pos)  /E k s t r a/
sexy     adjective(_, pos)  /z E k s i:/

# Other forms
siehe    verb(imp(sg), default, haben, none)  lemma=sehen  /z i: @/
ward     verb(fin({1,3},sg,past,ind), default, sein, none)  lemma=werden  /v a 6 t/
leider   adverb  /l aI d 6/
wärmstens    adverb  /v E 6 m s t @ n s/
strengstens  adverb  /S t r E N s t @ n s/
schärfstens  adverb  /S E 6 f s t @ n s/
genauestens  adverb  /g @ n aU @ s t @ n s/
hiervon  adverb  /h i: 6 f O n/
schade   adjective(none, pos)  /S a: d @/
einig    adjective(none, pos)  /aI n I C/
Betracht noun(acc, sg, masc, default)  /b @ t r a x t/
Innern   adjectival_noun(en)  lemma=Innere  /I n 6 n/

# A month that the sources count as a first name
August   noun({nom,dat,acc}, sg, masc, {date,mass})  cost=0.3  /aU g U s t/

# Surnames that are trades too
Müller     name({nom,dat,acc}, _, surname)  cost=1.5  /m Y l 6/
Schneider  name({nom,dat,acc}, _, surname)  cost=2  /S n aI d 6/
Fischer    name({nom,dat,acc}, _, surname)  cost=2  /f I S 6/

# Halves
anderthalb     cardinal(pl)  /a n d 6 t h a l p/
eineinhalb     cardinal(pl)  /aI n aI n h a l p/
zweieinhalb    cardinal(pl)  /ts v aI aI n h a l p/
dreieinhalb    cardinal(pl)  /d r aI aI n h a l p/
viereinhalb    cardinal(pl)  /f i: 6 aI n h a l p/
fünfeinhalb    cardinal(pl)  /f Y n f aI n h a l p/
sechseinhalb   cardinal(pl)  /z E k s aI n h a l p/
siebeneinhalb  cardinal(pl)  /z i: b @ n aI n h a l p/
achteinhalb    cardinal(pl)  /a x t aI n h a l p/
neuneinhalb    cardinal(pl)  /n OY n aI n h a l p/

# Words of the grammar's set phrases
öfteren     adjective(en, comp)  lemma=oft  /9 f t @ r @ n/
schwindlig  adjective(none, pos)  /S v I n d l I C/
