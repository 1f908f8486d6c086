"""Phone errors of a model on a set, as `hybrid evaluate --task phones` counts them."""

from _common import corpus

from hybrid.evaluation._measures import Trial
from hybrid.evaluation._phone_measures import measure_phones
from hybrid.evaluation._typewriter_jobs import PhoneExamination


def phone_trials(model, utterances, *, bigram: bool = True) -> list[Trial]:
    examine = PhoneExamination(model, bigram).prepare()
    return [Trial(utterance, **examine(utterance)) for utterance in utterances]


def phone_report(model, name: str, *, bigram: bool = True, limit: int | None = None) -> dict:
    return measure_phones(phone_trials(model, corpus(name, limit), bigram=bigram))
