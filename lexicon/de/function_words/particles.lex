# Separable verb particles, and words of direction and state. Model-written.
# `open` lets a form keep its readings as a noun, verb or adjective.

# particle(Name): the verb says which ones it takes
ab              particle(ab)
an              particle(an)
auf             particle(auf)
aus             particle(aus)
bei             particle(bei)
dar             particle(dar)
durch           particle(durch)
ein             particle(ein)
mit             particle(mit)
nach            particle(nach)
um              particle(um)
unter           particle(unter)
über            particle(über)
vor             particle(vor)
zu              particle(zu)
hin             particle(hin)
her             particle(her)
weg             particle(weg)            open
los             particle(los)            open
fort            particle(fort)
zurück          particle(zurück)
zusammen        particle(zusammen)
weiter          particle(weiter)         open
wieder          particle(wieder)
wider           particle(wider)
vorbei          particle(vorbei)
voran           particle(voran)
voraus          particle(voraus)
vorüber         particle(vorüber)
vorweg          particle(vorweg)
entgegen        particle(entgegen)
entlang         particle(entlang)
gegenüber       particle(gegenüber)
empor           particle(empor)
nieder          particle(nieder)
überein         particle(überein)
zurecht         particle(zurecht)
zuvor           particle(zuvor)
hinterher       particle(hinterher)
umher           particle(umher)
inne            particle(inne)
statt           particle(statt)
teil            particle(teil)           open
fest            particle(fest)           open
frei            particle(frei)           open
fern            particle(fern)           open
hoch            particle(hoch)           open
heim            particle(heim)           open
leid            particle(leid)           open
weh             particle(weh)            open
wahr            particle(wahr)           open
bereit          particle(bereit)         open
fehl            particle(fehl)           open
preis           particle(preis)          open
stand           particle(stand)          open
kennen          particle(kennen)         open
klar            particle(klar)           open
nahe            particle(nahe)           open
offen           particle(offen)          open
fertig          particle(fertig)         open
kaputt          particle(kaputt)         open
sauber          particle(sauber)         open
still           particle(still)          open
tot             particle(tot)            open
voll            particle(voll)           open
wohl            particle(wohl)           open
gut             particle(gut)            open
bekannt         particle(bekannt)        open
sicher          particle(sicher)         open
schwer          particle(schwer)         open
übrig           particle(übrig)          open
schief          particle(schief)         open
gleich          particle(gleich)         open
leer            particle(leer)           open
groß            particle(groß)           open
acht            particle(acht)           open
kund            particle(kund)           open
wett            particle(wett)
da              particle(da)
dabei           particle(dabei)
daher           particle(daher)
dahin           particle(dahin)
davon           particle(davon)
dazu            particle(dazu)
dazwischen      particle(dazwischen)
daran           particle(daran)
dran            particle(dran)
drauf           particle(drauf)
auseinander     particle(auseinander)
durcheinander   particle(durcheinander)
beiseite        particle(beiseite)
zugrunde        particle(zugrunde)
zustande        particle(zustande)
herab           particle(herab)
heran           particle(heran)
herauf          particle(herauf)
heraus          particle(heraus)
herbei          particle(herbei)
herein          particle(herein)
herüber         particle(herüber)
herum           particle(herum)
herunter        particle(herunter)
hervor          particle(hervor)
hinab           particle(hinab)
hinauf          particle(hinauf)
hinaus          particle(hinaus)
hinein          particle(hinein)
hinüber         particle(hinüber)
hinunter        particle(hinunter)
hinweg          particle(hinweg)         open
hinzu           particle(hinzu)
raus            particle(raus)
rein            particle(rein)           open
rauf            particle(rauf)
runter          particle(runter)
rüber           particle(rüber)
rum             particle(rum)
ran             particle(ran)
vorwärts        particle(vorwärts)
rückwärts       particle(rückwärts)

# With any verb, at the end of the middle field
hin             direction
her             direction
weg             direction                open
los             direction                open
fort            direction
zurück          direction
vorbei          direction
voran           direction
voraus          direction
hinterher       direction
umher           direction
entlang         direction
empor           direction
entgegen        direction
heim            direction                open
herab           direction
heran           direction
herauf          direction
heraus          direction
herbei          direction
herein          direction
herüber         direction
herum           direction
herunter        direction
hervor          direction
hinab           direction
hinauf          direction
hinaus          direction
hinein          direction
hinüber         direction
hinunter        direction
hinweg          direction
hindurch        direction
raus            direction
rein            direction                open
rauf            direction
runter          direction
rüber           direction
rum             direction
ran             direction
beiseite        direction
zugrunde        direction
zustande        direction
dran            direction
infrage         direction
zumute          direction
leid            direction                open
weh             direction                open
nieder          direction
auseinander     adverb
durcheinander   adverb
vorwärts        adverb
rückwärts       adverb
hinterher       adverb

# After sein: das Licht ist aus
an              state_particle
aus             state_particle
auf             state_particle
zu              state_particle
ab              state_particle
um              state_particle           cost=1
durch           state_particle
weg             state_particle           open
los             state_particle           open
fort            state_particle
zurück          state_particle
vorbei          state_particle
vorüber         state_particle
her             state_particle
hin             state_particle
heraus          state_particle
raus            state_particle
voraus          state_particle
