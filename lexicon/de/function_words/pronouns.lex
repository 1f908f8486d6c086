# Pronouns. Model-written.
# `open` lets a form keep its readings as a noun, verb or adjective.

# pronoun(Case, Person, Number, Stress): a weak one cannot be stressed or follow a preposition
ich             pronoun(nom, 1, sg, strong)
mich            pronoun(acc, 1, sg, strong)                  lemma=ich
mir             pronoun(dat, 1, sg, strong)                  lemma=ich
du              pronoun(nom, 2, sg, strong)
dich            pronoun(acc, 2, sg, strong)                  lemma=du
dir             pronoun(dat, 2, sg, strong)                  lemma=du
er              pronoun(nom, 3, sg, strong)
ihn             pronoun(acc, 3, sg, strong)                  lemma=er
ihm             pronoun(dat, 3, sg, strong)                  lemma=er
sie             pronoun(nom, 3, sg, strong)
sie             pronoun(nom, 3, pl, strong)                  cost=0.1
sie             pronoun(acc, 3, _, strong)
Sie             pronoun(nom, 3, pl, strong)                  cost=0.8
Sie             pronoun(acc, 3, _, strong)                   cost=0.8
ihr             pronoun(dat, 3, sg, strong)                  lemma=sie  cost=0.5
wir             pronoun(nom, 1, pl, strong)
uns             pronoun({dat,acc}, 1, pl, strong)            lemma=wir
ihr             pronoun(nom, 2, pl, strong)
euch            pronoun({dat,acc}, 2, pl, strong)            lemma=ihr
Ihnen           pronoun(dat, 3, pl, strong)                  lemma=Sie
ihnen           pronoun(dat, 3, pl, strong)                  lemma=sie  cost=0.5
einander        pronoun({dat,acc}, 3, pl, strong)
es              pronoun({nom,acc}, 3, sg, weak)
man             pronoun(nom, 3, sg, weak)

# reflexive(Case, Person, Number)
mich            reflexive(acc, 1, sg)
dich            reflexive(acc, 2, sg)
sich            reflexive({dat,acc}, 3, _)
uns             reflexive(acc, 1, pl)
euch            reflexive(acc, 2, pl)

# Demonstratives stand where personal pronouns do. `das` is freer, and has no gender of its own.
der             pronoun(nom, 3, sg, demonstrative)           cost=2
die             pronoun({nom,acc}, 3, _, demonstrative)      lemma=der  cost=2
den             pronoun(acc, 3, sg, demonstrative)           lemma=der  cost=2
denen           pronoun(dat, 3, pl, strong)                  lemma=der  cost=1
das             pro_noun({nom,acc}, sg, none, plain)

# pro_noun(Case, Number, Gender, Kind): relative pronouns
der             pro_noun(nom, sg, masc, relative(sg, masc))
der             pro_noun(dat, sg, fem, relative(sg, fem))
die             pro_noun({nom,acc}, sg, fem, relative(sg, fem)) lemma=der
die             pro_noun({nom,acc}, pl, _, relative(pl, _))  lemma=der
das             pro_noun({nom,acc}, sg, neut, relative(sg, neut)) lemma=der
den             pro_noun(acc, sg, masc, relative(sg, masc))  lemma=der
dem             pro_noun(dat, sg, {masc,neut}, relative(sg, {masc,neut})) lemma=der
denen           pro_noun(dat, pl, _, relative(pl, _))        lemma=der
welcher         pro_noun(nom, sg, masc, relative(sg, masc))  cost=2
welcher         pro_noun(dat, sg, fem, relative(sg, fem))    cost=2
welche          pro_noun({nom,acc}, sg, fem, relative(sg, fem)) lemma=welcher  cost=2
welche          pro_noun({nom,acc}, pl, _, relative(pl, _))  lemma=welcher  cost=2
welches         pro_noun({nom,acc}, sg, neut, relative(sg, neut)) lemma=welcher  cost=2
welchen         pro_noun(acc, sg, masc, relative(sg, masc))  lemma=welcher  cost=2
welchen         pro_noun(dat, pl, _, relative(pl, _))        lemma=welcher  cost=2
welchem         pro_noun(dat, sg, {masc,neut}, relative(sg, {masc,neut})) lemma=welcher  cost=2

# Question words
wer             pro_noun(nom, sg, masc, wh)
wen             pro_noun(acc, sg, masc, wh)                  lemma=wer
wem             pro_noun(dat, sg, masc, wh)                  lemma=wer
was             pro_noun({nom,acc}, sg, neut, wh)
was             pro_noun(bare, sg, neut, wh)                 cost=2

# Indefinites
jemand          pro_noun(nom, sg, masc, plain)
jemand          pro_noun({dat,acc}, sg, masc, plain)         cost=2
jemanden        pro_noun(acc, sg, masc, plain)               lemma=jemand
jemandem        pro_noun(dat, sg, masc, plain)               lemma=jemand
niemand         pro_noun(nom, sg, masc, plain)
niemand         pro_noun({dat,acc}, sg, masc, plain)         cost=2
niemanden       pro_noun(acc, sg, masc, plain)               lemma=niemand
niemandem       pro_noun(dat, sg, masc, plain)               lemma=niemand
irgendjemand    pro_noun(nom, sg, masc, plain)
irgendjemand    pro_noun({dat,acc}, sg, masc, plain)         cost=2
irgendjemanden  pro_noun(acc, sg, masc, plain)               lemma=irgendjemand
irgendjemandem  pro_noun(dat, sg, masc, plain)               lemma=irgendjemand
jedermann       pro_noun({nom,dat,acc}, sg, masc, plain)
irgendwer       pro_noun(nom, sg, masc, plain)
irgendwen       pro_noun(acc, sg, masc, plain)               lemma=irgendwer
irgendwem       pro_noun(dat, sg, masc, plain)               lemma=irgendwer
etwas           pro_noun({nom,acc,bare}, sg, neut, plain)
nichts          pro_noun({nom,acc,bare}, sg, neut, plain)
irgendetwas     pro_noun({nom,acc,bare}, sg, neut, plain)
irgendwas       pro_noun({nom,acc,bare}, sg, neut, plain)
sowas           pro_noun({nom,acc,bare}, sg, neut, plain)
nix             pro_noun({nom,acc,bare}, sg, neut, plain)
einer           pro_noun(nom, sg, masc, plain)               cost=1
keiner          pro_noun(nom, sg, masc, plain)
irgendeiner     pro_noun(nom, sg, masc, plain)
alles           pro_noun({nom,acc}, sg, neut, plain)
dies            pro_noun({nom,acc}, sg, neut, plain)
beides          pro_noun({nom,acc}, sg, neut, plain)
eins            pro_noun({nom,acc}, sg, neut, plain)         open
keins           pro_noun({nom,acc}, sg, neut, plain)
meins           pro_noun({nom,acc}, sg, neut, plain)
deins           pro_noun({nom,acc}, sg, neut, plain)
seins           pro_noun({nom,acc}, sg, neut, plain)
letzteres       pro_noun({nom,acc}, sg, neut, plain)         open
ersteres        pro_noun({nom,acc}, sg, neut, plain)         open
was             pro_noun({nom,acc}, sg, neut, plain)         lemma=etwas  cost=3
welche          pro_noun({nom,acc}, pl, _, plain)            cost=4

# possessor(Kind): genitives before a noun
dessen          possessor(relative(sg, {masc,neut}))         lemma=der
deren           possessor(relative(sg, fem))                 lemma=der
deren           possessor(relative(pl, _))                   lemma=der
dessen          possessor(plain)         lemma=der  cost=2
deren           possessor(plain)         lemma=der  cost=2
jedermanns      possessor(plain)         lemma=jedermann
wessen          possessor(wh)            lemma=wer
dessen          pro_noun(gen, sg, neut, plain)               lemma=das  cost=4

# Languages, which would else be read as adverbs: er spricht Französisch
Deutsch         noun({nom,dat,acc}, sg, neut, mass)          open
Englisch        noun({nom,dat,acc}, sg, neut, mass)          open
Französisch     noun({nom,dat,acc}, sg, neut, mass)          open
Spanisch        noun({nom,dat,acc}, sg, neut, mass)          open
Italienisch     noun({nom,dat,acc}, sg, neut, mass)          open
Portugiesisch   noun({nom,dat,acc}, sg, neut, mass)          open
Niederländisch  noun({nom,dat,acc}, sg, neut, mass)          open
Schwedisch      noun({nom,dat,acc}, sg, neut, mass)          open
Polnisch        noun({nom,dat,acc}, sg, neut, mass)          open
Tschechisch     noun({nom,dat,acc}, sg, neut, mass)          open
Russisch        noun({nom,dat,acc}, sg, neut, mass)          open
Griechisch      noun({nom,dat,acc}, sg, neut, mass)          open
Türkisch        noun({nom,dat,acc}, sg, neut, mass)          open
Arabisch        noun({nom,dat,acc}, sg, neut, mass)          open
Chinesisch      noun({nom,dat,acc}, sg, neut, mass)          open
Japanisch       noun({nom,dat,acc}, sg, neut, mass)          open

# Function words used as nouns: ein klares Nein
Ja              noun({nom,dat,acc}, sg, neut, word)          cost=6
Nein            noun({nom,dat,acc}, sg, neut, word)          cost=5
Aus             noun({nom,dat,acc}, sg, neut, word)          cost=6
Sein            noun({nom,dat,acc}, sg, neut, word)          cost=6
Können          noun({nom,dat,acc}, sg, neut, word)          cost=6
Zurück          noun({nom,dat,acc}, sg, neut, word)          cost=6
Zuhause         noun({nom,dat,acc}, sg, neut, word)          cost=3

# Either spelling is right: recht haben, Recht haben
recht           noun(acc, sg, neut, mass)                    lemma=Recht  cost=1.5  open

# Abbreviations that would else be the plural of a letter
US              name({nom,dat,acc}, _, other)                /u: E s/

# Letters, as in E-Mail or John F. Kennedy
A               letter
B               letter
C               letter
D               letter
E               letter
F               letter
G               letter
H               letter
I               letter
J               letter
K               letter
L               letter
M               letter
N               letter
O               letter
P               letter
Q               letter
R               letter
S               letter
T               letter
U               letter
V               letter
W               letter
X               letter
Y               letter
Z               letter
