# Conjunctions and interjections. Model-written.
# `open` lets a form keep its readings as a noun, verb or adjective.

# conjunction(Type): between phrases or clauses
und             conjunction(and)
sowie           conjunction(and)
oder            conjunction(or)
beziehungsweise conjunction(or)
aber            conjunction(but)
sondern         conjunction(but)
doch            conjunction(but)         cost=1
jedoch          conjunction(but)         cost=2
sowohl          first_of_pair(sowohl)
weder           first_of_pair(weder)
entweder        first_of_pair(entweder)

# Between main clauses only
denn            sentence_conjunction
entweder        sentence_conjunction     cost=1
nur             sentence_conjunction     cost=4

# Before a verb-final clause that is an argument
dass            complementiser
ob              complementiser
daß             complementiser           lemma=dass

# Before a verb-final clause that is an adverbial
wenn            subjunction
weil            subjunction
als             subjunction
da              subjunction              cost=1
damit           subjunction
bevor           subjunction
ehe             subjunction              open
nachdem         subjunction
obwohl          subjunction
obgleich        subjunction
obschon         subjunction
wenngleich      subjunction
während         subjunction
bis             subjunction
seit            subjunction
seitdem         subjunction
sobald          subjunction
solange         subjunction
sooft           subjunction
soweit          subjunction
soviel          subjunction              cost=2
sofern          subjunction
sodass          subjunction
falls           subjunction
indem           subjunction
wie             subjunction              cost=1
wo              subjunction              cost=2
wobei           subjunction
wohingegen      subjunction
zumal           subjunction
weshalb         subjunction
weswegen        subjunction
wodurch         subjunction
woraufhin       subjunction

# Before a zu-infinitive
um              infinitive_subjunction
ohne            infinitive_subjunction
statt           infinitive_subjunction
anstatt         infinitive_subjunction
als             infinitive_subjunction   cost=1
außer           infinitive_subjunction   cost=1

# Before a sentence, or alone
ja              interjection
nein            interjection
doch            interjection             cost=1
danke           interjection             open
bitte           interjection             cost=1  open
hallo           interjection
hi              interjection
hey             interjection
he              interjection
ach             interjection
ah              interjection
o               interjection
och             interjection
hmm             interjection
puh             interjection
aha             interjection
oh              interjection
oje             interjection
na              interjection
naja            interjection
nun             interjection             cost=2
tja             interjection
also            interjection             cost=1
okay            interjection
ok              interjection             lemma=okay  /o: k e:/
gut             interjection             cost=2  open
klar            interjection             cost=2  open
hm              interjection
äh              interjection
ähm             interjection
au              interjection
aua             interjection
hurra           interjection
huch            interjection
pfui            interjection
ups             interjection
wow             interjection
nee             interjection
jawohl          interjection
tschüss         interjection
tschüs          interjection
prost           interjection
sorry           interjection
Entschuldigung  interjection             open
Verzeihung      interjection             open
Achtung         interjection             open
Vorsicht        interjection             open
vorausgesetzt   interjection             cost=2  open
angenommen      interjection             cost=2  open
Hauptsache      interjection             cost=2  open
Mist            interjection             cost=2  open
Quatsch         interjection             cost=2  open
Hilfe           interjection             cost=2  open
Moment          interjection             cost=2  open
Alter           interjection             cost=3  open
tatsächlich     interjection             cost=3  open
ehrlich         interjection             cost=3  open
genau           interjection             cost=2  open
super           interjection             cost=3  open
prima           interjection             cost=3  open
toll            interjection             cost=3  open
perfekt         interjection             cost=3  open
wunderbar       interjection             cost=3  open
schade          interjection             cost=3  open
Mensch          interjection             cost=3  open
Mann            interjection             cost=3  open
verdammt        interjection             cost=1  open
los             interjection             cost=2  open

# After a sentence
oder            tag
bitte           tag                      open
danke           tag                      open
ja              tag                      cost=2
was             tag                      cost=2
ok              tag                      lemma=okay
okay            tag
gell            tag
ne              tag                      cost=1
stimmt's        tag
richtig         tag                      cost=3  open
