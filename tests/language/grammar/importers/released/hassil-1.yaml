# pronounce: Xiaomi = schau mi
language: de
intents:
  Licht:
    data:
      - sentences:
          - "[schalte] [das|die] Licht[er] <ort> {zustand}"
          - "(Licht[er];<ort>) {zustand}[ ]schalten"
        slots:
          domain: light
      - sentences:
          - "alle Lichter {zustand}"
        slots:
          domain: light
      - sentences:
          - "Licht [auf] {prozent:helligkeit}[ Prozent]"
          - "Helligkeit des {area}s auf {prozent:helligkeit}[ ]%"
  Auf:
    data:
      - sentences: ["öffne {name}", "{name} (auf|hoch)[machen|fahren]"]
        requires_context:
          domain: [cover, valve]
  Aufschliessen:
    data:
      - sentences: ["öffne {name}"]
        excludes_context:
          domain: [cover, valve, light]
  Timer:
    data:
      - sentences: ["Timer {1..60:minuten} Minute[n][ für {zweck}]"]
  Heizung:
    data:
      - sentences: ["Xiaomi auf {grad} Grad"]
expansion_rules:
  ort: "(im|in der) {area}"
lists:
  zustand:
    values:
      - in: (an|ein)
        out: "on"
      - in: aus
        out: "off"
  prozent:
    range: {from: 0, to: 100}
  grad:
    range: {from: -5, to: 30, fractions: halves}
  zweck:
    wildcard: true
skip_words: [bitte, kannst du]
