"""What a heading says that its column holds."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


TIME_WORDS = _words(
    "t time year yr date datetime timestamp day week month hour minute generation clock step timestep "
    "jahr datum tag zeit année annee an jour temps año fecha tiempo anno data uhrzeit heure hora"
)
# "Sampling time" is the clock, and "handling time" is not.
_KINDS_OF_CLOCK = _words(
    "elapsed sampling sample survey census count observation obs measurement collection experiment incubation "
    "culture simulation sim model run local utc start date clock day and"
)
_NOT_THE_CLOCK = _words("per length class spent temp temperature degree degrees size")
_TAXA = _words("species sp spp taxon taxa organism animal art espèce especie")
_SPECIES = _TAXA | _words("variable name series")
_GROUPS = _SPECIES | _words(
    "site plot treatment trt station location region area lake pond island transect group block replicate rep run "
    "trial experiment culture tank flask bottle jar strain sex stage stock scenario condition habitat id"
)
_NUMBERING = _words("id no nr num number code name")
_AROUND_A_DATE = _NUMBERING | _words("sample sampling survey census obs observation collection calendar")
_PERIODS = _words(
    "season period trimester semester half quarter qtr month monat mois mes fortnight week wk julian visit session "
    "occasion round"
)
_COUNTS = _words("count n number individual ind abundance density value biomass population pop total mean estimate")
# What else may stand beside a species in the heading of its counts: a measure of plenty, its unit, or a common name.
_AROUND_A_COUNT = _COUNTS | _words(
    "no nr num size index cpue pelt fur census survey counted observed obs estimated est average avg concentration "
    "conc cell animal data level stock anzahl nombre número "
    "of the in per thousand million l ml ha km km2 m2 sq kg tonne trap night "
    "snowshoe arctic mountain canada canadian european eurasian american atlantic pacific northern southern common "
    "field bank wild timber grey gray red brown black white blue green"
)
_SPREADS = _words("se sd error err var variance cv lower upper min max")
_PLURALS = (
    ("s", ""),
    ("es", ""),
    ("ies", "y"),
    ("ves", "f"),
    ("a", "um"),
    ("ae", "a"),
    ("ice", "ouse"),
    ("eese", "oose"),
)


def words_of(heading: str) -> list[str]:
    """A heading's words, in lower case and without a unit in brackets."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=\S)\s*[(\[].*", "", heading).casefold())


def calendar_words(heading: str) -> str:
    """What is left of SampleMonth, month_num or "survey year" to say which part of a date it is."""
    words = words_of(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading))
    return " ".join(word for word in words if word not in _AROUND_A_DATE)


def is_period_heading(heading: str) -> bool:
    """A part of a year or of a day, so that rows which differ in it are not of one moment."""
    return heading.casefold() in ("mm", "q") or bool(_PERIODS.intersection(calendar_words(heading).split()[-1:]))


def singulars(words: list[str]) -> set[str]:
    phrase = " ".join(words)
    return {phrase} | {
        phrase.removesuffix(old) + new for old, new in _PLURALS if phrase.endswith(old) and len(phrase) > 3
    }


def names_another_time(heading: str) -> bool:
    """As "handling time" and "generation time" do, which are measurements."""
    words = words_of(heading)
    return words[-1:] in (["time"], ["times"]) and not _KINDS_OF_CLOCK.issuperset(words[:-1])


def is_time_heading(heading: str) -> bool:
    words = words_of(heading)
    if not words or names_another_time(heading) or _NOT_THE_CLOCK.intersection(words):
        return False
    return (
        words[0] in TIME_WORDS
        or words[0].removesuffix("s") in TIME_WORDS - {"t"}
        or words[-1] in ("year", "date", "time")
    )


def _ends_in(heading: str, kinds: frozenset[str]) -> bool:
    words = words_of(heading)
    if len(words) > 1 and words[-1] in _NUMBERING and words[-2] in kinds:
        return True
    return bool(words) and words[-1] in kinds and "per" not in words


def is_taxon_heading(heading: str) -> bool:
    return _ends_in(heading, _TAXA)


def is_species_heading(heading: str) -> bool:
    return _ends_in(heading, _SPECIES)


def is_group_heading(heading: str) -> bool:
    return _ends_in(heading, _GROUPS)


def may_describe_a_count(word: str) -> bool:
    return bool(singulars([word]) & _AROUND_A_COUNT or re.fullmatch(r"x?\d+s?", word))


def is_count_heading(heading: str) -> bool:
    words = {word.removesuffix("s") for word in words_of(heading)}
    return bool(words & _COUNTS) and not words & _SPREADS
