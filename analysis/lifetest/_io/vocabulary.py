"""The usual names of columns, and the usual words for a failure and a survivor."""

import re
import unicodedata

from lifetest._io.table import Cell, text_of


def _terms(text: str) -> frozenset[str]:
    return frozenset(term.replace("_", " ") for term in text.split())


# A heading names the time if it has a word of _TIME or UNITS, and otherwise only _FILLERS.
_TIME = _terms("""time times lifetime lifetimes life lives lifespan duration durations ttf tte tbf
    survtime futime stime runtime failtime failuretime timetofailure sure suresi sureler sureleri
    zaman zamani omur omru zeit ausfallzeit lebensdauer laufzeit dauer temps duree tiempo tempo
    czas время""")
UNITS = _terms("""age hours hrs hr h minutes mins min seconds secs sec s ms days weeks months years
    cycles kilocycles kcycles revolutions km kilometers kilometres miles mileage distance
    saat dakika saniye gun cevrim stunden zyklen heures horas""")
_FILLERS = _terms("""to of in at on or until the failure failures fail failed event survival test
    operating operation running run service breakdown observed elapsed total fatigue follow up
    suspension f s ariza bozulma yasam calisma""")
_VAGUE_TIME = _terms("t x xi x_i ti t_i y value values data hour day week month cycle year")

# What a true flag means under each name: a failure, a survivor, or either, by the tradition.
EVENT = _terms("""event events failed failure failures fail is_failed is_failure has_failed
    is_event observed event_observed delta dead death died broken uncensored not_censored
    event_indicator failure_indicator event_flag failure_flag ariza arizali olay bozuldu bozulma
    arizali_mi ausfall ausgefallen""")
STATUS = _terms("status fustat event_status failure_status durum durumu statut estado статус")
CENSORED = _terms("""censored is_censored right_censored suspended suspension is_suspended
    survived survivor alive runout run_out sansurlu sansurlu_mu zensiert""")
_EITHER_WAY = _terms("""censor cens cnsr censoring censorship censor_code censoring_indicator
    censoring_status censor_flag censor_status sansur""")

_NAMES = {
    "status": EVENT | STATUS | CENSORED | _EITHER_WAY,
    "count": _terms("""count counts quantity qty freq frequency number_in_state number_of_units
        of_units n_units num_units no_of_units unit_count multiplicity adet miktar
        frekans anzahl stuckzahl effectif quantite cantidad"""),
    "removed": _terms("""removed removal removals withdrawn withdrawal withdrawals r ri r_i r_j
        n_removed number_removed units_removed removed_units units_withdrawn cekilen
        cikarilan"""),
    "lower": _terms("""lower left low lo l xl lower_bound lower_limit left_bound lower_time
        time_lower left_time interval_start from last_inspected alt alt_sinir"""),
    "upper": _terms("""upper right high hi u xr upper_bound upper_limit right_bound upper_time
        time_upper right_time interval_end to ust ust_sinir"""),
}
# These name a count, or just as well a serial number, a unit of measure or a mass.
VAGUE_COUNT = _terms("n num number units sayi nombre number_failed n_failed number_of_failures")

FAILURE_WORDS = _terms("""fail fails failed failure event dead death died broken broke fracture
    fractured exact observed uncensored ariza arizali arizalandi bozuk bozuldu ausfall ausgefallen
    defekt defaillant""")
SURVIVOR_WORDS = _terms("""s c susp suspended suspension cens censor censored right_censored rc
    survived survivor surviving alive running still_running working ok pass passed runout run_out
    removed withdrawn unfailed not_failed no_failure sansurlu saglam calisiyor zensiert
    intakt censure""")
TRUE_WORDS = _terms("1 true t yes y evet dogru wahr ja vrai oui verdadero si истина")
FALSE_WORDS = _terms("0 false no n hayir yanlis falsch nein faux non falso ложь")
MISSING = _terms("na n_a nan nat null none missing") | {""}

# Columns that describe the unit, and so are no status however much their 0s and 1s look like one.
COVARIATES = _terms("""id no nr index row unit item serial specimen sample batch lot group sex
    gender treatment trt rx arm line machine station rig operator supplier site shift chamber
    position oven bench channel slot temperature temp voltage load stress material
    design model grade level replicate rep parti grup numune sira""")
_SUMMARIES = _terms("""total totals subtotal sum mean average avg median mttf mtbf std stdev
    deviation toplam ortalama summe gesamt mittelwert moyenne""")
_BESIDE_SUMMARIES = _terms("grand overall standard dev to of genel") | _TIME | UNITS

KNOWN_WORDS = _TIME.union(UNITS, FAILURE_WORDS, SURVIVOR_WORDS, TRUE_WORDS, FALSE_WORDS).union(
    *_NAMES.values()
)

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")


def fold(cell: Cell) -> str:
    """The words of a cell, without case, accents or punctuation; Turkish i's are all one."""
    text = unicodedata.normalize("NFKD", text_of(cell)[:200].casefold().replace("ı", "i"))
    plain = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


def bare_name(heading: Cell) -> str:
    """A heading's words without the unit, or the legend, in its brackets."""
    name = _BRACKETS.sub(" ", text_of(heading)[:200])
    return fold(name) if fold(name) in KNOWN_WORDS else fold(_CAMEL_CASE.sub(" ", name))


def bracketed(heading: str) -> str:
    return " ".join(_BRACKETS.findall(heading[:200]))


def is_summary(cell: Cell) -> bool:
    """Whether a cell labels a statistic, as "Total hours:" does and "total loss" does not."""
    words = set(bare_name(cell).replace("to failure", "").split())
    return bool(words & _SUMMARIES) and words <= _SUMMARIES | _BESIDE_SUMMARIES


def role_of(heading: Cell) -> tuple[str, int] | None:
    """What a heading says that its column holds, and how vaguely: 0 is surest."""
    name = bare_name(heading)
    words = set(name.split())
    if "hz" in fold(heading).split():
        return None
    for role, names in _NAMES.items():
        if name in names:
            return role, 0
    if (words <= _TIME | UNITS | _FILLERS and words & _TIME) or name == "state end time":
        return "time", 0
    if words <= UNITS | _FILLERS and (words & UNITS) - {"s"}:
        return "time", 0 if "failure" in words else 1 if len(name) > 3 else 2
    if name in _VAGUE_TIME:
        return "time", 2
    if len(words) > 1 and (rest := " ".join(w for w in name.split() if w not in UNITS)) != name:
        # As in lower_h and upper_hours.
        return next(((role, 0) for role in ("lower", "upper") if rest in _NAMES[role]), None)
    return None
