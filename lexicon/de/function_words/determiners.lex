# Articles, article words and words of amount. Model-written.
# `open` lets a form keep its readings as a noun, verb or adjective.

# article(Case, Number, Gender, AdjectiveEnding)
der             article(nom, sg, masc, e)
der             article({gen,dat}, sg, fem, en)
der             article(gen, pl, _, en)
die             article({nom,acc}, sg, fem, e)               lemma=der
die             article({nom,acc}, pl, _, en)                lemma=der
das             article({nom,acc}, sg, neut, e)              lemma=der
den             article(acc, sg, masc, en)                   lemma=der
den             article(dat, pl, _, en)  lemma=der
dem             article(dat, sg, {masc,neut}, en)            lemma=der
des             article(gen, sg, {masc,neut}, en)            lemma=der
derselbe        article(nom, sg, masc, e)
derselbe        pro_noun(nom, sg, masc, plain)               cost=1
derselben       article({gen,dat}, sg, fem, en)              lemma=derselbe
derselben       pro_noun(dat, sg, fem, plain)                lemma=derselbe  cost=1
derselben       article(gen, pl, _, en)  lemma=derselbe
dieselbe        article({nom,acc}, sg, fem, e)               lemma=derselbe
dieselbe        pro_noun({nom,acc}, sg, fem, plain)          lemma=derselbe  cost=1
dieselben       article({nom,acc}, pl, _, en)                lemma=derselbe
dieselben       pro_noun({nom,acc}, pl, _, plain)            lemma=derselbe  cost=1
dasselbe        article({nom,acc}, sg, neut, e)              lemma=derselbe
dasselbe        pro_noun({nom,acc}, sg, neut, plain)         lemma=derselbe  cost=1
denselben       article(acc, sg, masc, en)                   lemma=derselbe
denselben       pro_noun(acc, sg, masc, plain)               lemma=derselbe  cost=1
denselben       article(dat, pl, _, en)  lemma=derselbe
denselben       pro_noun(dat, pl, _, plain)                  lemma=derselbe  cost=1
demselben       article(dat, sg, {masc,neut}, en)            lemma=derselbe
demselben       pro_noun(dat, sg, {masc,neut}, plain)        lemma=derselbe  cost=1
desselben       article(gen, sg, {masc,neut}, en)            lemma=derselbe
derjenige       article(nom, sg, masc, e)
derjenige       pro_noun(nom, sg, masc, plain)               cost=1
derjenigen      article({gen,dat}, sg, fem, en)              lemma=derjenige
derjenigen      pro_noun(dat, sg, fem, plain)                lemma=derjenige  cost=1
derjenigen      article(gen, pl, _, en)  lemma=derjenige
diejenige       article({nom,acc}, sg, fem, e)               lemma=derjenige
diejenige       pro_noun({nom,acc}, sg, fem, plain)          lemma=derjenige  cost=1
diejenigen      article({nom,acc}, pl, _, en)                lemma=derjenige
diejenigen      pro_noun({nom,acc}, pl, _, plain)            lemma=derjenige  cost=1
dasjenige       article({nom,acc}, sg, neut, e)              lemma=derjenige
dasjenige       pro_noun({nom,acc}, sg, neut, plain)         lemma=derjenige  cost=1
denjenigen      article(acc, sg, masc, en)                   lemma=derjenige
denjenigen      pro_noun(acc, sg, masc, plain)               lemma=derjenige  cost=1
denjenigen      article(dat, pl, _, en)  lemma=derjenige
denjenigen      pro_noun(dat, pl, _, plain)                  lemma=derjenige  cost=1
demjenigen      article(dat, sg, {masc,neut}, en)            lemma=derjenige
demjenigen      pro_noun(dat, sg, {masc,neut}, plain)        lemma=derjenige  cost=1
desjenigen      article(gen, sg, {masc,neut}, en)            lemma=derjenige

# determiner(Type, Ending, Number, Kind): declined like `der`, or like `ein`, which may lack an ending
diese           determiner(der, e, _, plain)                 lemma=dieser
diesen          determiner(der, en, _, plain)                lemma=dieser
dieser          determiner(der, er, _, plain)
dieses          determiner(der, es, _, plain)                lemma=dieser
diesem          determiner(der, em, _, plain)                lemma=dieser
jene            determiner(der, e, _, plain)                 lemma=jener
jenen           determiner(der, en, _, plain)                lemma=jener
jener           determiner(der, er, _, plain)
jenes           determiner(der, es, _, plain)                lemma=jener
jenem           determiner(der, em, _, plain)                lemma=jener
jede            determiner(der, e, sg, plain)                lemma=jeder
jeden           determiner(der, en, sg, plain)               lemma=jeder
jeder           determiner(der, er, sg, plain)
jedes           determiner(der, es, sg, plain)               lemma=jeder
jedem           determiner(der, em, sg, plain)               lemma=jeder
jegliche        determiner(der, e, _, plain)                 lemma=jeglicher
jeglichen       determiner(der, en, _, plain)                lemma=jeglicher
jeglicher       determiner(der, er, _, plain)
jegliches       determiner(der, es, _, plain)                lemma=jeglicher
jeglichem       determiner(der, em, _, plain)                lemma=jeglicher
manche          determiner(der, e, _, plain)                 lemma=mancher
manchen         determiner(der, en, _, plain)                lemma=mancher
mancher         determiner(der, er, _, plain)
manches         determiner(der, es, _, plain)                lemma=mancher
manchem         determiner(der, em, _, plain)                lemma=mancher
solche          determiner(der, e, _, plain)                 lemma=solcher
solchen         determiner(der, en, _, plain)                lemma=solcher
solcher         determiner(der, er, _, plain)
solches         determiner(der, es, _, plain)                lemma=solcher
solchem         determiner(der, em, _, plain)                lemma=solcher
welche          determiner(der, e, _, wh)                    lemma=welcher
welchen         determiner(der, en, _, wh)                   lemma=welcher
welcher         determiner(der, er, _, wh)
welches         determiner(der, es, _, wh)                   lemma=welcher
welchem         determiner(der, em, _, wh)                   lemma=welcher
irgendwelche    determiner(der, e, _, plain)                 lemma=irgendwelcher
irgendwelchen   determiner(der, en, _, plain)                lemma=irgendwelcher
irgendwelcher   determiner(der, er, _, plain)
irgendwelches   determiner(der, es, _, plain)                lemma=irgendwelcher
irgendwelchem   determiner(der, em, _, plain)                lemma=irgendwelcher
sämtliche       determiner(der, e, _, plain)                 lemma=sämtlicher
sämtlichen      determiner(der, en, _, plain)                lemma=sämtlicher
sämtlicher      determiner(der, er, _, plain)
sämtliches      determiner(der, es, _, plain)                lemma=sämtlicher
sämtlichem      determiner(der, em, _, plain)                lemma=sämtlicher
alle            determiner(der, e, pl, plain)
allen           determiner(der, en, pl, plain)               lemma=alle
aller           determiner(der, er, pl, plain)               lemma=alle
alles           determiner(der, es, sg, plain)               lemma=alle
allem           determiner(der, em, sg, plain)               lemma=alle
alle            determiner(der, e, sg, plain)                cost=4
aller           determiner(der, er, sg, plain)               lemma=alle  cost=3
beide           determiner(der, e, pl, plain)
beiden          determiner(der, en, pl, plain)               lemma=beide
beider          determiner(der, er, pl, plain)               lemma=beide
dies            determiner(der, es, sg, plain)               lemma=dieser  cost=1
ein             determiner(ein, none, sg, plain)
eine            determiner(ein, e, sg, plain)                lemma=ein
einen           determiner(ein, en, sg, plain)               lemma=ein
einer           determiner(ein, er, sg, plain)               lemma=ein
eines           determiner(ein, es, sg, plain)               lemma=ein
einem           determiner(ein, em, sg, plain)               lemma=ein
kein            determiner(ein, none, sg, plain)
keine           determiner(ein, e, _, plain)                 lemma=kein
keinen          determiner(ein, en, _, plain)                lemma=kein
keiner          determiner(ein, er, _, plain)                lemma=kein
keines          determiner(ein, es, _, plain)                lemma=kein
keinem          determiner(ein, em, _, plain)                lemma=kein
irgendein       determiner(ein, none, sg, plain)
irgendeine      determiner(ein, e, sg, plain)                lemma=irgendein
irgendeinen     determiner(ein, en, sg, plain)               lemma=irgendein
irgendeiner     determiner(ein, er, sg, plain)               lemma=irgendein
irgendeines     determiner(ein, es, sg, plain)               lemma=irgendein
irgendeinem     determiner(ein, em, sg, plain)               lemma=irgendein
mein            determiner(possessive, none, sg, plain)
meine           determiner(possessive, e, _, plain)          lemma=mein
meinen          determiner(possessive, en, _, plain)         lemma=mein
meiner          determiner(possessive, er, _, plain)         lemma=mein
meines          determiner(possessive, es, _, plain)         lemma=mein
meinem          determiner(possessive, em, _, plain)         lemma=mein
dein            determiner(possessive, none, sg, plain)
deine           determiner(possessive, e, _, plain)          lemma=dein
deinen          determiner(possessive, en, _, plain)         lemma=dein
deiner          determiner(possessive, er, _, plain)         lemma=dein
deines          determiner(possessive, es, _, plain)         lemma=dein
deinem          determiner(possessive, em, _, plain)         lemma=dein
sein            determiner(possessive, none, sg, plain)
seine           determiner(possessive, e, _, plain)          lemma=sein
seinen          determiner(possessive, en, _, plain)         lemma=sein
seiner          determiner(possessive, er, _, plain)         lemma=sein
seines          determiner(possessive, es, _, plain)         lemma=sein
seinem          determiner(possessive, em, _, plain)         lemma=sein
ihr             determiner(possessive, none, sg, plain)
ihre            determiner(possessive, e, _, plain)          lemma=ihr
ihren           determiner(possessive, en, _, plain)         lemma=ihr
ihrer           determiner(possessive, er, _, plain)         lemma=ihr
ihres           determiner(possessive, es, _, plain)         lemma=ihr
ihrem           determiner(possessive, em, _, plain)         lemma=ihr
unser           determiner(possessive, none, sg, plain)
unsere          determiner(possessive, e, _, plain)          lemma=unser
unseren         determiner(possessive, en, _, plain)         lemma=unser
unserer         determiner(possessive, er, _, plain)         lemma=unser
unseres         determiner(possessive, es, _, plain)         lemma=unser
unserem         determiner(possessive, em, _, plain)         lemma=unser
euer            determiner(possessive, none, sg, plain)
eure            determiner(possessive, e, _, plain)          lemma=euer
euren           determiner(possessive, en, _, plain)         lemma=euer
eurer           determiner(possessive, er, _, plain)         lemma=euer
eures           determiner(possessive, es, _, plain)         lemma=euer
eurem           determiner(possessive, em, _, plain)         lemma=euer
meine           verb(fin(1, sg, pres, ind), {accusative,clause}, haben, none) lemma=meinen  cost=1
meinen          verb(fin({1,3}, pl, pres, ind), {accusative,clause,stative}, haben, none) cost=1
meinen          verb(inf, {accusative,clause}, haben, none)  cost=1
unsre           determiner(possessive, e, _, plain)          lemma=unser  cost=2
unsren          determiner(possessive, en, _, plain)         lemma=unser  cost=2
unsrer          determiner(possessive, er, _, plain)         lemma=unser  cost=2
unsrem          determiner(possessive, em, _, plain)         lemma=unser  cost=2
ne              determiner(ein, e, sg, plain)                lemma=ein  cost=4
nen             determiner(ein, en, sg, plain)               lemma=ein  cost=4

# Before another determiner: all die, so ein, gar kein, fast jeder
all             predeterminer(_)         open
so              predeterminer(_)
solch           predeterminer(_)
gar             predeterminer(_)
überhaupt       predeterminer(_)         cost=1
fast            predeterminer(_)         cost=1
nahezu          predeterminer(_)         cost=1
beinahe         predeterminer(_)         cost=1
praktisch       predeterminer(_)         cost=2  open
manch           predeterminer(_)
alle            predeterminer(pl)        cost=1
allen           predeterminer(pl)        cost=2

# Declined like adjectives, but able to stand alone: viele, die vielen, andere
viele           adjective(e, quantity)   lemma=viel
vielen          adjective(en, quantity)  lemma=viel
vieler          adjective(er, quantity)  lemma=viel
vieles          adjective(es, quantity)  lemma=viel
vielem          adjective(em, quantity)  lemma=viel
wenige          adjective(e, quantity)   lemma=wenig
wenigen         adjective(en, quantity)  lemma=wenig
weniger         adjective(er, quantity)  lemma=wenig
weniges         adjective(es, quantity)  lemma=wenig
wenigem         adjective(em, quantity)  lemma=wenig
einige          adjective(e, quantity)
einigen         adjective(en, quantity)  lemma=einige  open
einiger         adjective(er, quantity)  lemma=einige
einiges         adjective(es, quantity)  lemma=einige
einigem         adjective(em, quantity)  lemma=einige
andere          adjective(e, quantity)
anderen         adjective(en, quantity)  lemma=andere
anderer         adjective(er, quantity)  lemma=andere
anderes         adjective(es, quantity)  lemma=andere
anderem         adjective(em, quantity)  lemma=andere
mehrere         adjective(e, quantity)
mehreren        adjective(en, quantity)  lemma=mehrere
mehrerer        adjective(er, quantity)  lemma=mehrere
etliche         adjective(e, quantity)
etlichen        adjective(en, quantity)  lemma=etliche
etlicher        adjective(er, quantity)  lemma=etliche
etliches        adjective(es, quantity)  lemma=etliche
meiste          adjective(e, quantity)
meisten         adjective(en, quantity)  lemma=meiste
hunderte        adjective(e, quantity)   open
hunderten       adjective(en, quantity)  lemma=hunderte  open
tausende        adjective(e, quantity)   open
tausenden       adjective(en, quantity)  lemma=tausende  open
dutzende        adjective(e, quantity)   open
dutzenden       adjective(en, quantity)  lemma=dutzende  open
zehntausende    adjective(e, quantity)   open
zehntausenden   adjective(en, quantity)  lemma=zehntausende  open
hunderttausende   adjective(e, quantity)   open
hunderttausenden  adjective(en, quantity)  lemma=hunderttausende  open
zweier          determiner(der, er, pl, plain)               lemma=zwei
dreier          determiner(der, er, pl, plain)               lemma=drei
beiden          adjective(en, quantity)  lemma=beide
andern          adjective(en, quantity)  lemma=andere  cost=2

# After an article: ein solcher, im selben
solche          adjective(e, pos)        lemma=solcher  cost=1
solchen         adjective(en, pos)       lemma=solcher  cost=1
solcher         adjective(er, pos)       cost=1
solches         adjective(es, pos)       lemma=solcher  cost=1
solchem         adjective(em, pos)       lemma=solcher  cost=1
selbe           adjective(e, pos)
selben          adjective(en, pos)       lemma=selbe

# Amounts without an ending: viel Wasser, genug Stühle
viel            quantifier
wenig           quantifier
etwas           quantifier               cost=0.5
mehr            quantifier
weniger         quantifier
soviel          quantifier
genug           quantifier
genügend        quantifier               open
nichts          quantifier               cost=4
bisschen        quantifier               cost=2
zuviel          quantifier
lauter          quantifier               cost=2  open
anderthalb      quantifier
eineinhalb      quantifier
zweieinhalb     quantifier
dreieinhalb     quantifier
allerhand       quantifier
derlei          quantifier
allerlei        quantifier
keinerlei       quantifier
vielerlei       quantifier
zweierlei       quantifier
reichlich       quantifier               cost=1  open

# Before a number: etwa hundert
etwa            approximator
ungefähr        approximator             open
fast            approximator
beinahe         approximator
knapp           approximator             open
rund            approximator             open
gut             approximator             cost=2  open
über            approximator
unter           approximator             cost=1
circa           approximator
zirka           approximator
genau           approximator             open
nur             approximator
mindestens      approximator
höchstens       approximator
wenigstens      approximator
maximal         approximator             open
je              approximator
jeweils         approximator
insgesamt       approximator
minus           approximator             open
alle            approximator             cost=1

# Away from their noun: wir sind alle da
alle            floating_quantifier
beide           floating_quantifier
alles           floating_quantifier      cost=1
allen           floating_quantifier      cost=2
beiden          floating_quantifier      cost=2

# Fractions
anderthalb      uninflected_adjective
eineinhalb      uninflected_adjective
zweieinhalb     uninflected_adjective
dreieinhalb     uninflected_adjective
dreiviertel     uninflected_adjective
viertel         uninflected_adjective    cost=2  open

# Adjectives from the names of places, and decades
Berliner        uninflected_adjective    open
Hamburger       uninflected_adjective    open
Münchner        uninflected_adjective    open
Münchener       uninflected_adjective    open
Kölner          uninflected_adjective    open
Frankfurter     uninflected_adjective    open
Stuttgarter     uninflected_adjective    open
Düsseldorfer    uninflected_adjective    open
Leipziger       uninflected_adjective    open
Dresdner        uninflected_adjective    open
Bremer          uninflected_adjective    open
Nürnberger      uninflected_adjective    open
Bonner          uninflected_adjective    open
Weimarer        uninflected_adjective    open
Wiener          uninflected_adjective    open
Salzburger      uninflected_adjective    open
Zürcher         uninflected_adjective    open
Genfer          uninflected_adjective    open
Schweizer       uninflected_adjective    open
Pariser         uninflected_adjective    open
Londoner        uninflected_adjective    open
Brüsseler       uninflected_adjective    open
Prager          uninflected_adjective    open
Moskauer        uninflected_adjective    open
Amsterdamer     uninflected_adjective    open
Lissabonner     uninflected_adjective    open
Bostoner        uninflected_adjective    open
zwanziger       uninflected_adjective    open
dreißiger       uninflected_adjective    open
vierziger       uninflected_adjective    open
fünfziger       uninflected_adjective    open
sechziger       uninflected_adjective    open
siebziger       uninflected_adjective    open
achtziger       uninflected_adjective    open
neunziger       uninflected_adjective    open
