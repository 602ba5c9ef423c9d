"""The words of headings and of codes, and what a heading says of its column.

A known word spares the user an option or a warning. An unknown one is never taken to be harmless.
"""

import re
import unicodedata
from functools import lru_cache


def terms(text: str) -> frozenset[str]:
    return frozenset(term.replace("_", " ") for term in text.split())


TIME = terms("""time times lifetime lifetimes life lives lifespan duration durations ttf tte tbf
    survtime futime stime runtime failtime failuretime timetofailure sure suresi sureler sureleri
    zaman zamani zamanlari omur omru zeit ausfallzeit lebensdauer laufzeit dauer temps duree tiempo
    tempo czas время""")
UNITS = terms("""age hours hrs hr h minutes mins min seconds secs sec s ms days weeks months years
    cycles kilocycles kcycles revolutions km kilometers kilometres miles mileage distance saat saati
    dakika saniye gun cevrim dongu kilometre mesafe stunden betriebsstunden zyklen lastspiele heures
    horas ciclos""")
DATE = terms("date dates dt day on tarih tarihi datum fecha data дата")
# How a cell may name the unit of its row's time: each unit's spellings.
_SPELLINGS = """s sec secs second seconds saniye, ms, m, min mins minute minutes dakika, h hr hrs
    hour hours saat std stunden heures horas, d day days gun tage jours dias, w wk wks week weeks
    hafta, mo month months ay, y yr yrs year years yil, km kilometers kilometres, mi mile miles,
    cycle cycles cevrim zyklen, kcycles kilocycles, revolutions"""
UNIT_OF = {word: unit.split()[0] for unit in _SPELLINGS.split(",") for word in unit.split()}

# Headings of a status. A true flag means a failure, a survivor, or either, by the tradition.
EVENT = terms("""event events failed failure failures fail is_failed is_failure has_failed is_event
    observed event_observed delta dead death died broken uncensored not_censored event_indicator
    failure_indicator event_flag failure_flag ariza arizali olay bozuldu bozulma arizali_mi
    arizalandi arizalandi_mi bozuldu_mu kirildi kirildi_mi ausfall ausgefallen falhou falha fallo
    falla defaillant defaillance guasto""")
STATUS = terms("""status fustat event_status failure_status durum durumu ariza_durumu statut estado
    статус""")
CENSORED = terms("""censored is_censored right_censored suspended suspension is_suspended survived
    survivor alive runout run_out sansurlu sansurlu_mu zensiert censurado durchlaufer""")
EITHER_WAY = terms("""censor cens cnsr censoring censorship censor_code censoring_indicator
    censoring_status censor_flag censor_status sansur sansur_durumu""")
OUTCOMES = terms("state result outcome sonuc zustand ergebnis etat resultat resultado")
ABOUT_CENSORING = re.compile(r"cens|susp|surviv|remov|withdr|sansur|zensi|status")

# Codes of a status.
PREVENTIVE = terms("""preventive preventative preventive_maintenance planned scheduled onleyici
    onleyici_bakim koruyucu koruyucu_bakim planli planli_bakim periyodik periyodik_bakim vorbeugend
    praventiv geplant preventif preventiva preventivo""")
FAILURE_WORDS = terms("""f fail fails failed failure event dead death died broken broke fracture
    fractured exact observed uncensored corrective corrective_maintenance breakdown unplanned
    unscheduled ariza arizali arizalandi ariza_var ariza_bakimi bozuk bozuldu kirildi duzeltici
    duzeltici_bakim plansiz plansiz_bakim kesin sansursuz ausfall ausgefallen defekt bruch korrektiv
    ungeplant exakt defaillant correctif exact_failure falla fallo falha falhou panne correctiva
    correctivo corretiva""")
SURVIVOR_WORDS = PREVENTIVE | terms("""s c susp suspended suspension cens censor censored
    right_censored rc survived survivor surviving alive running still_running working ok pass passed
    runout run_out removed withdrawn unfailed not_failed no_failure r_censored rightcensored
    right_censoring in_service did_not_fail no_fail non_failed no_fault still_working still_ok
    still_in_service still_operating end_of_test test_end test_ended test_stopped sansurlu sansur
    sagdan_sansurlu saglam calisiyor arizasiz ariza_yok arizalanmadi bozulmadi kirilmadi askida
    askiya_alindi durduruldu devam_ediyor zensiert rechtszensiert intakt durchlaufer censure
    suspendu censurado suspendido suspenso suspensao""")
RIGHT_WORDS = terms("right sag sagdan rechts droite derecha direita")
LEFT_WORDS = terms("""left left_censored leftcensored left_censoring l_censored lc sol soldan
    soldan_sansurlu links linkszensiert gauche izquierda esquerda""")
INTERVAL_WORDS = terms("""interval interval_censored intervalcensored interval_censoring i_censored
    ic aralik aralik_sansurlu intervall intervallzensiert intervalle intervalo""")
TRUE_WORDS = terms("1 true t yes y evet dogru var wahr ja vrai oui verdadero si sim истина")
FALSE_WORDS = terms("0 false no n hayir yanlis yok falsch nein faux non falso nao ложь")
MISSING = terms("na n_a nan nat null none missing") | {""}
OF_A_SURVIVOR = re.compile(
    r"susp|cens[ou]r|surviv|run ?out|running|removed|withdr|no(t| ) ?fail|\bstill |^intact|^devam"
)
OF_A_WITHDRAWAL = re.compile(r"^(withdr|removed|scrap|retired|discard|cekil|cikaril|hurda)")

# The events of a repair history.
REPAIR_WORDS = terms("""repair repairs repaired replacement replacements replaced replace recurrence
    onarim tamir degisim reparatur austausch reparation remplacement reparacion""")
START_WORDS = terms("start begin baslangic beginn debut inicio")
END_WORDS = terms("""end ended end_of_observation end_of_study end_of_history stop retired son bitis
    ende fin fim""")
EVENTS = REPAIR_WORDS | END_WORDS

# Words of a heading over the units that failed, and over those that did not.
FAILURES = terms("""failed failures failure fail fails events deaths died dead cracked broken
    defective defects rejects rejected ariza arizalar arizali arizalanan arizalananlar bozulan
    ausfall ausfalle ausgefallen ausfallzeit ausfallzeiten defekt panne pannes defaillance
    defaillances defaillants
    falla fallas fallo fallos falha falhas""")
UNFAILED = terms("""survivors survivor survived surviving passed unfailed ok good working saglam
    saglamlar intakt""")
SUSPENDED = terms("""censored censor censoring suspended suspension suspensions runout runouts
    running sansurlu sansur sansurluler askida calisan zensiert zensierte durchlaufer censures
    censurados suspensiones suspensoes""")

# Headings of columns that describe a unit, and so are no status or count.
TEMPERATURES = terms("""temperature temp celsius kelvin fahrenheit degc degf degrees degreesc
    degreesf degreesk sicaklik sicakligi derece temperatur temperatura""")
STRESSES = TEMPERATURES | terms("""voltage volts volt kv load stress strain sigma pressure humidity
    rh speed rpm hz mpa ksi psi kn force torque amplitude vibration dose step grms kademe gerilim
    gerilme gerilimi voltaj yuk basinc nem hiz spannung druck tension contrainte tensao carga""")
NO_LIVES = terms("""cost costs price downtime outage ttr mttr malfunction delay labour labor
    maliyet maliyeti fiyat tutar durus kosten preis stillstand cout prix costo coste custo""")
_DESCRIPTIONS = {
    "group": terms("""batch lot group sex gender treatment trt rx arm operator supplier vendor
        manufacturer shift side material design model product grade level replicate rep block parti
        grup vardiya tedarikci uretici malzeme charge gruppe hersteller lote grupo groupe"""),
    "unit": terms("""id uid unit serial sn asset equipment system engine vehicle vin truck car bus
        aircraft locomotive pump compressor turbine computer device subject patient tag dut chassis
        plaka birim unite seri ekipman arac cihaz pompa einheit seriennummer anlage fahrzeug gerat
        equipo unidad serie"""),
    "machine": terms("machine makine makina maschine maquina item"),
    "place": terms("""line station rig site plant chamber position wheel location oven bench channel
        slot hat istasyon"""),
    "label": terms("""index row specimen sample barcode wo ticket claim rma numune ornek parca
        sira kayit deney probe prufling echantillon muestra amostra"""),
}
OF_A_UNIT = {*_DESCRIPTIONS, "stress"}
DESCRIPTIVE = STRESSES.union({"no", "nr"}, *_DESCRIPTIONS.values())
# These may as well be words of a heading for lives, as in "Run length".
_ALSO_LABELS = terms("part name test trial run record obs")
_NAMING = terms("no nr num number name code label adi kodu numarasi nummer numero n de")
_COMMENTS = terms("""comment comments note notes remark remarks memo aciklama aciklamalar notlar
    yorum bemerkung bemerkungen kommentar anmerkung notiz commentaire commentaires remarque
    remarques comentario comentarios nota notas observaciones observacao observacoes""")
_MEASURES = NO_LIVES | terms("""year month week length width height diameter thickness mass score
    rank order repair hardness yil uzunluk kalinlik cap""")
_OF_MODES = re.compile(
    r"\b(modes?|modo|modu|causes?|causa|mechanism|reason|neden\w*|sebe[bp]\w*)\b|^(defect|fault)$"
    r"|(fail\w*|fault|defect|ariza|hata) (type|kind|code|category|location|component|part|turu)"
    r"|ariza tipi|failuremode|type of fail|ursache|(ausfall|fehler)art"
)
_SUMMARIES = terms("""total totals subtotal sum mean average avg median mttf mtbf std stdev
    deviation toplam ortalama summe gesamt mittelwert moyenne""")
_BESIDE_SUMMARIES = terms("grand overall standard dev to of genel") | TIME | UNITS


# Each role as an account calls it. Its key is the option that chooses its column, but that
# "removed" chooses the dates of withdrawal.
ROLES = {role: role for role in ("time", "status", "removed", "lower", "upper", "count", "entry")}
ROLES |= {"inspected": "inspected", "installed": "start dates", "ended": "end dates"}
ROLES |= {"withdrawn": "dates of withdrawal", "observed_until": "end of observation"}
# Headings that settle a role.
HEADINGS = {
    "time": terms("state_end_time"),
    "status": EVENT | STATUS | CENSORED | EITHER_WAY,
    "removed": terms("""removed removal removals withdrawn withdrawal withdrawals r ri r_i r_j
        n_removed number_removed units_removed removed_units units_withdrawn cekilen cikarilan"""),
    "lower": terms("""lower left low lo l xl interval_start from last_inspected alt untere
        inferieure inferior untergrenze"""),
    "upper": terms("""upper right high hi u xr interval_end to ust obere superieure superior
        obergrenze"""),
    "count": terms("""count counts quantity quantities qty freq frequency frequencies
        number_in_state number_of_units of_units n_units num_units no_of_units unit_count
        multiplicity adet miktar frekans siklik birim_sayisi anzahl stuckzahl effectif quantite
        cantidad"""),
}
# Words of a heading that count only if the cells, or the other columns, bear them out.
HINTS = {
    "time": terms("stop tstop exit cikis austritt sortie"),
    "removed": terms("""removed removals withdrawn withdrawals censored censor suspended suspensions
        cekilen sansurlu zensiert"""),
    "lower": START_WORDS | terms("tstart time1 t1"),
    "upper": terms("end tend finish time2 t2 bitis ende fin"),
    "count": terms("""n num number nb nbr cnt count counts qty quantity freq units vehicles devices
        items pieces pcs parts samples specimens sayi sayisi adet adedi anzahl anz stuck stk menge
        nombre qte numero cantidad quantidade qtd qtde quantita haufigkeit frecuencia aantal antal
        liczba количество"""),
    "entry": terms("""entry enter entered left_truncation left_truncated truncation delayed_entry
        study_entry giris eintritt eintrittsalter entree entrada"""),
    "inspected": terms("""inspected tested examined checked sampled exposed trials risk total size
        incelenen muayene denenen gepruft inspiziert inspectes inspeccionados inspecionados"""),
    "installed": terms("""install installed installation start started begin commissioned
        commissioning service sold sale purchase purchased delivery delivered shipped fitted kurulum
        montaj baslangic devreye satis einbau einbaudatum inbetriebnahme installationsdatum
        instalacion instalacao inicio debut"""),
    "ended": FAILURES | terms("breakdown ausfalldatum end ended stop removal removed event bitis"),
    "observed_until": terms("""last seen until censor censored censoring suspension suspended
        removal removed end observed observation son letzte"""),
}
# The roles from which the lives come.
TIMES = {"time", "lower", "upper", "installed", "ended"}
KNOWN_WORDS = TIME.union(
    *(UNITS, FAILURE_WORDS, SURVIVOR_WORDS, RIGHT_WORDS, TRUE_WORDS, FALSE_WORDS, STRESSES),
    *(_COMMENTS, *HEADINGS.values(), *HINTS.values()),
)

# A heading names the time if it has a word of TIME or UNITS, and otherwise only these.
_FILLERS = terms("""to of in at on or until the failure failures fail failed event survival test
    operating operation running run service breakdown observed elapsed total fatigue follow up
    suspension f s ariza arizaya kadar gecen bozulma yasam calisma kullanim yorulma""")
_MULTIPLIER = re.compile(
    r"(ten|hundred|thousand|million|billion)s?|x?10{3,}s?|x?1e\d|000s?|[xk]|kilo|mega|bin|milyon"
    r"|tausend|millionen|milliers|millones|milhares|mil|de"
)
_OF_A_NUMBER = terms("n nf no number sayisi anzahl nombre numero")
_PREFIXED = re.compile(r"(?:kilo|mega|k)(hours|hrs|h|miles|cycles|revolutions|revs)")
_AROUND_A_BOUND = terms("of in at de d bound limit endpoint sinir siniri grenze borne limite yasi")
_VAGUE_TIME = terms("t x xi x_i ti t_i y value values data hour day week month cycle year tage")
VAGUEST = 3
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")


def fold(cell: object) -> str:
    """The words of a cell, without case, accents or punctuation; Turkish i's are all one."""
    return _fold(str(cell)[:200])


@lru_cache(maxsize=2**15)
def _fold(text: str) -> str:
    text = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    plain = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


@lru_cache(maxsize=2**15)
def bare_name(heading: str) -> str:
    """A heading's words without the unit, or the legend, in its brackets."""
    name = _BRACKETS.sub(" ", heading[:200])
    return fold(name) if fold(name) in KNOWN_WORDS else fold(_CAMEL_CASE.sub(" ", name))


def words_of(heading: str) -> set[str]:
    return set(bare_name(heading).split())


def bracketed(heading: str) -> str:
    return " ".join(_BRACKETS.findall(heading[:200]))


def is_summary(cell: object) -> bool:
    """Whether a cell labels a statistic, as "Total hours:" does and "total loss" does not."""
    words = set(bare_name(str(cell)).replace("to failure", "").split())
    return bool(words & _SUMMARIES) and words <= _SUMMARIES | _BESIDE_SUMMARIES


@lru_cache(maxsize=2**15)
def describes(heading: str) -> str:
    """What a heading says of a column that has no role, or "" if it is not known.

    That is a "mode", a "comment", a "stress", a "measure", or a key of `_DESCRIPTIONS`.
    """
    name, present = bare_name(heading), words_of(heading)
    if _OF_MODES.search(name) and not re.match("operat|test|load|control|run", name):
        return "mode"
    if present & _COMMENTS or name == "not":  # the Turkish for a note
        return "comment"
    if present & HINTS["count"] - _NAMING and "hz" not in fold(heading):
        return ""
    if (present | set(fold(heading).split())) & STRESSES or re.search("[°º] ?[CFKcfk]", heading):
        return "stress"
    if (rest := present - _NAMING or present & {"name"}) and rest <= _ALSO_LABELS:
        return "label"
    if rest <= DESCRIPTIVE | _ALSO_LABELS:
        return next((kind for kind, known in _DESCRIPTIONS.items() if rest & known), "")
    if present & {"id", "serial", "sn", "tag"}:
        return "unit"
    return "measure" if present & _MEASURES and not present & {"type", "status"} else ""


@lru_cache(maxsize=2**15)
def role_of(heading: str) -> tuple[str, int]:
    """The role that a heading claims for its column, if any, and how vaguely: 0 is surest."""
    name = _name(heading)
    present = set(name.split())
    if "hz" in fold(heading).split():
        return "", 0
    for role, headings in HEADINGS.items():
        if name in headings:
            return role, 0
    if present <= TIME | UNITS | _FILLERS and present & TIME:
        return "time", 0
    if present <= UNITS | _FILLERS and (present & UNITS) - {"s"} and name.split()[-1] != "to":
        return "time", 0 if "failure" in present else 1 if len(name) > 3 else VAGUEST
    if name in _VAGUE_TIME:
        return "time", VAGUEST
    for role in ("lower", "upper"):
        if without_unit(heading) in HEADINGS[role]:
            return role, 0
    rest = {_unprefixed(word) for word in present if not _MULTIPLIER.fullmatch(word)}
    if rest & UNITS and not re.match(r"(n|no|number) (?!of)", name):  # those may be two headings
        rest -= _OF_A_NUMBER
    timed = rest <= TIME | UNITS | _FILLERS and rest & (TIME | UNITS - {"s"})
    return ("time", 2) if timed else ("", 0)


def likely_role(heading: str) -> str:
    """The role of a heading if hints are believed, which is enough to find the header."""
    if claim := role_of(heading)[0]:
        return claim
    present = words_of(heading)
    for role in ("installed", "ended"):
        alone = len(present) == 1 and role == "installed" and not hints_at("lower", heading)
        if present & HINTS[role] and (present & DATE or alone):
            return role
    hinted = (role for role in ("lower", "upper", "time") if hints_at(role, heading))
    return next(hinted, "") if heading.strip()[:1].isalpha() else ""


@lru_cache(maxsize=2**15)
def without_unit(heading: str) -> str:
    """What a heading says besides the time and its unit: "lower" for "Lower bound, 1000 hours"."""
    name = _name(heading)
    if (fused := re.fullmatch(r"(\w{4,})([lu])", name)) and _unprefixed(fused[1]) in UNITS | TIME:
        return fused[2]
    return " ".join(
        word
        for word in map(_unprefixed, name.split())
        if word not in TIME | UNITS | _AROUND_A_BOUND and not _MULTIPLIER.fullmatch(word)
    )


def hints_at(role: str, heading: str) -> bool:
    """Whether a heading is a hint of this role, and nothing more but a unit."""
    return without_unit(heading) in HINTS[role]


def is_cumulative(heading: str) -> bool:
    return bool(re.search(r"\b[ck]um(m?ul|fail|\b)|birikimli", fold(heading)))


def _name(heading: str) -> str:
    """Its words, with a power of ten as one of them, and "time 2" as another."""
    name = re.sub(r"^time (?=[12]$)", "time", bare_name(heading))
    return re.sub(r"\bx?1(0 ?[2-9]|( 000)+s?)\b", "1000", name)


def _unprefixed(word: str) -> str:
    return "cycles" if _PREFIXED.fullmatch(word) else word
