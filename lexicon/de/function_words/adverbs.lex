# Adverbs and particles that differ from the ordinary adverb. Model-written.
# `open` lets a form keep its readings as a noun, verb or adjective.

# Negation
nicht           negation

# Not alone in the prefield
ja              modal_particle
denn            modal_particle
mal             modal_particle           open
halt            modal_particle           open
aber            modal_particle
gar             modal_particle
nur             modal_particle
bloß            modal_particle           open
etwa            modal_particle
sogar           modal_particle
selbst          modal_particle
selber          modal_particle
mehr            modal_particle
einmal          modal_particle
überhaupt       modal_particle

# Ordinary adverbs that are also in one of the other lists
auch            adverb
noch            adverb
schon           adverb
doch            adverb
also            adverb
nun             adverb
so              adverb                   cost=0.3
erst            adverb
eben            adverb                   open
wohl            adverb                   open
fast            adverb
beinahe         adverb
bitte           adverb                   open
jedoch          adverb
allerdings      adverb
hingegen        adverb
wiederum        adverb
besonders       adverb
insbesondere    adverb
zumindest       adverb
wenigstens      adverb
mindestens      adverb
höchstens       adverb
jeweils         adverb
insgesamt       adverb
immer           adverb
nie             adverb
niemals         adverb
je              adverb
jemals          adverb
wieder          adverb
zusammen        adverb
anders          adverb
genauso         adverb
ebenso          adverb
kaum            adverb
vielleicht      adverb
sonst           adverb
zuerst          adverb
einmal          adverb                   cost=1
überhaupt       adverb                   cost=1
allein          adverb
alleine         adverb
lediglich       adverb
ausgerechnet    adverb                   open
weiter          adverb                   open
gleich          adverb                   open
gerade          adverb                   open
seitdem         adverb
solange         adverb
soweit          adverb
zwar            adverb
etwas           adverb                   cost=1
genug           adverb                   cost=1
nahezu          adverb
durchaus        adverb
weder           adverb                   cost=2
entweder        adverb                   cost=3

# Adverbs that take sehr, so, zu or wie
sehr            gradable_adverb
oft             gradable_adverb
öfter           gradable_adverb
gern            gradable_adverb
gerne           gradable_adverb
lieber          gradable_adverb          open
bald            gradable_adverb
lange           gradable_adverb          open
viel            gradable_adverb          cost=0.5
wenig           gradable_adverb          cost=0.5
weniger         gradable_adverb          cost=0.5
mehr            gradable_adverb          cost=1

# Place, time and pronominal adverbs: they may follow a noun, an adjective or a preposition
hier            setting
da              setting
dort            setting
oben            setting
unten           setting
vorn            setting
vorne           setting
hinten          setting
links           setting                  open
rechts          setting                  open
drinnen         setting
draußen         setting
drüben          setting
innen           setting
außen           setting
überall         setting
nirgends        setting
nirgendwo       setting
irgendwo        setting
woanders        setting
nebenan         setting
daheim          setting
zuhause         setting
unterwegs       setting
gegenüber       setting                  cost=1
damals          setting
früher          setting                  open
später          setting                  open
derzeit         setting
heutzutage      setting
neulich         setting
zurzeit         setting
vorhin          setting
nachher         setting
vorher          setting
zuvor           setting
montags         setting
dienstags       setting
mittwochs       setting
donnerstags     setting
freitags        setting
samstags        setting
sonntags        setting
morgens         setting
mittags         setting
abends          setting
nachts          setting
vormittags      setting
nachmittags     setting
hierher         setting
dorthin         setting
dahin           setting
daher           setting
dabei           setting
dadurch         setting
dafür           setting
dagegen         setting
dahinter        setting
damit           setting
danach          setting
daneben         setting
daran           setting
darauf          setting
daraus          setting
darin           setting
darüber         setting
darum           setting
darunter        setting
davon           setting
davor           setting
dazu            setting
dazwischen      setting
dran            setting
drauf           setting
drin            setting
drüber          setting
drunter         setting
drum            setting
hierbei         setting
hierfür         setting
hiermit         setting
hiervon         setting
hierzu          setting
hierüber        setting
miteinander     setting
voneinander     setting
zueinander      setting
untereinander   setting
füreinander     setting
gegeneinander   setting

# Only after `am`
ehesten         adjective(en, sup)       lemma=eher

# Before a time of day: heute Abend
heute           day_adverb
morgen          day_adverb               open
gestern         day_adverb
übermorgen      day_adverb
vorgestern      day_adverb
heut            day_adverb

# Question words
wo              wh_adverb
wann            wh_adverb
wie             wh_adverb
warum           wh_adverb
wieso           wh_adverb
weshalb         wh_adverb
weswegen        wh_adverb
woher           wh_adverb
wohin           wh_adverb
inwiefern       wh_adverb
inwieweit       wh_adverb
wobei           wh_adverb
wodurch         wh_adverb
wofür           wh_adverb
wogegen         wh_adverb
womit           wh_adverb
wonach          wh_adverb
woran           wh_adverb
worauf          wh_adverb
woraus          wh_adverb
worin           wh_adverb
worüber         wh_adverb
worum           wh_adverb
worunter        wh_adverb
wovon           wh_adverb
wovor           wh_adverb
wozu            wh_adverb

# Before an adjective
sehr            intensifier
zu              intensifier
so              intensifier
solch           intensifier
allzu           intensifier
ganz            intensifier              open
ziemlich        intensifier              open
recht           intensifier              open
viel            intensifier
etwas           intensifier
noch            intensifier              cost=0.5
immer           intensifier              cost=0.5
genauso         intensifier
ebenso          intensifier
äußerst         intensifier              open
höchst          intensifier              open
überaus         intensifier
besonders       intensifier
relativ         intensifier              open
völlig          intensifier              open
total           intensifier              open
echt            intensifier              open
wirklich        intensifier              open
extrem          intensifier              open
fast            intensifier              cost=0.5
weit            intensifier              cost=1  open
weitaus         intensifier
wesentlich      intensifier              open
deutlich        intensifier              open
möglichst       intensifier              open
wenig           intensifier
weniger         intensifier
eher            intensifier              cost=1
gar             intensifier              cost=3
nahezu          intensifier
absolut         intensifier              open
mega            intensifier
derart          intensifier
ebensowenig     intensifier
ungleich        intensifier              open
umso            intensifier              cost=1
einigermaßen    intensifier
vergleichsweise intensifier
zutiefst        intensifier

# Before the phrase that they single out
auch            focus
nur             focus
sogar           focus
selbst          focus
schon           focus
erst            focus
noch            focus
nicht           focus
gerade          focus                    open
genau           focus                    open
besonders       focus
insbesondere    focus
allein          focus
bloß            focus                    open
lediglich       focus
ausgerechnet    focus                    open
zumindest       focus
wenigstens      focus
bereits         focus
eben            focus                    cost=1  open
fast            focus                    cost=1
ganz            focus                    cost=2  open
allenfalls      focus
höchstens       focus
spätestens      focus
frühestens      focus
einzig          focus                    cost=1  open
kaum            focus                    cost=1
gleich          focus                    cost=1  open
bereits         adverb
spätestens      adverb
frühestens      adverb
eher            adverb

# After the phrase in the prefield: afterword(Kind)
jedoch          afterword(plain)
aber            afterword(plain)
allerdings      afterword(plain)
hingegen        afterword(plain)
jedenfalls      afterword(plain)  open
nämlich         afterword(plain)  open
indes           afterword(plain)  open
freilich        afterword(plain)  open
zumindest       afterword(plain)  open
beispielsweise  afterword(plain)  open
dagegen         afterword(plain)
wiederum        afterword(plain)
selbst          afterword(plain)
allein          afterword(plain)
alleine         afterword(plain)
also            afterword(plain)
noch            afterword(plain)         cost=1
einmal          afterword(plain)         cost=1
mal             afterword(plain)         cost=1  open
genau           afterword(wh)            open
sonst           afterword(wh)
noch            afterword(wh)
alles           afterword(wh)
denn            afterword(wh)
also            afterword(wh)
aber            afterword(wh)

# Before an imperative
bitte           command_adverb           open
dann            command_adverb
jetzt           command_adverb
nun             command_adverb
also            command_adverb
so              command_adverb           cost=1
notfalls        command_adverb           cost=1
sonst           command_adverb           cost=1
deshalb         command_adverb           cost=1
jetzt           adverb
dann            adverb
derart          adverb
einigermaßen    adverb
vergleichsweise adverb
zutiefst        adverb
ebensowenig     adverb
deshalb         adverb
notfalls        adverb
schonmal        adverb
erstmal         adverb
paarmal         adverb
allenfalls      adverb
schuld          adverb                   open
zweifelsohne    adverb

# Only as a predicative
okay            adjective(none, pos)
ok              adjective(none, pos)  lemma=okay
