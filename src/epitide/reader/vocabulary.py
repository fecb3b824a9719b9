"""What the words in a column's name hint at. A hint never outweighs the column's contents."""

import re
import unicodedata


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATES = _set("date dates day week time onset datum tag woche jour semaine fecha semana data dia")
COUNTS = _set(
    "cases case count counts confirmed confirm incidence infections positives onsets reports "
    "deaths admissions hospitalisations hospitalizations fälle faelle anzahl cas casos casi"
)
RATES = _set("rate per avg average mean smoothed share percent ratio")
LABELS = _set(
    "day week weekday month year isoweek epiweek kw woche jahr id index row nr code fips age "
    "population pop lat latitude lon long longitude location uid"
)
LIKELY_COUNTS = COUNTS | _set(
    "value entries detections detected fallzahl fall n number p positive positivi positifs ili "
    "ilitotal inf"
)
_OUTCOMES = _set("deaths deceduti décès todesfall obitos óbitos admissions hospitalized icu")
_NO_CASES = _set(
    "tests tested specimens spec tamponi patients providers negative recovered genesen genesene "
    "doses positivity variazione"
)
_NEW = _set("new nuovi novos nuevos nouveaux neue daily")
MEASURES = LIKELY_COUNTS | RATES | _OUTCOMES | _NO_CASES
ROLLING = re.compile(
    r"(?i)rolling|moving|gleitend|glissant|(?<!\d)(7|14)[-_ ]?(d|t|j)(ay|age)?s?(?![a-z])"
)
PLACES = _set(
    "dep region regions state country countryname location province county district area canton "
    "city town geo geography jurisdiction bundesland land kreis landkreis pays provincia regione"
)
# Columns whose values are different things, which it makes no sense to pool or to add up.
KINDS = _set(
    "indicator measure metric variable type pathogen virus disease unit outcome target stream "
    "signal statistic source erreger indikator indicateur indicador"
)
SEXES = _set(
    "male males female females men women man woman m f w männlich weiblich männer frauen homme "
    "hommes femme femmes hombre hombres mujer mujeres masculino femenino feminino maschi femmine"
)
# What cases are broken down by. A column with two of these as values stacks two breakdowns.
DIMENSIONS = (
    _set("age ages agegroup alter altersgruppe edad âge"),
    _set("sex gender geschlecht sexe sexo"),
    _set("race ethnicity ethnic"),
    _set("vaccination vaccine occupation setting deprivation"),
    PLACES | _set("districts counties municipality borough bezirk"),
)
DAYS = _set("day tag jour dia día giorno dag")
YEAR_WORD = re.compile(r"(?i)year|jahr|ann[ée]e|jaar|(?<![a-z])(yr|a[ñn]+o|år|rok)(?![a-z])")
WEEK_WORD = re.compile(
    r"(?i)week(?!day|end)|woche(?!ntag)|semaine|semana|settimana|"
    r"(?<![a-z])(wk|kw|se|uge|uke|vecka)(?![a-z])"
)
MONTH_WORD = re.compile(r"(?i)month|monat|maand|(?<![a-z])(mois|m[eê]se?)(?![a-z])")
TOTALS = _set("total totals totale cum cumul cumulative cumulated cumsum kumuliert gesamt")
SUMS = _set("total totals totale totaal totalt subtotal sum summe gesamt insgesamt overall razem")
WHOLES = _set(
    "all alle tous toutes todos todas tutti both ambos ensemble combined any national nacional "
    "nationwide statewide bundesweit world global"
)
REMAINDERS = _set(
    "other others unknown unassigned missing abroad rest unbekannt andere sonstige ausland "
    "autres inconnu otros"
)
WEEK_ENDS = _set("end ending ended ends")
WEEK_STARTS = _set("start starting beginning commencing")
WEEK_EDGE = re.compile(r"(?i)weeks?[\W_]*(end(?![a-z])|endi|enddate|start|begin|commenc)")


def words(name: str) -> list[str]:
    """The words of a column's name, whether in `snake_case`, `camelCase` or plain."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W_]+", spaced.casefold())


def key(name: str) -> str:
    """What is left of a name when letter case and spacing are ignored."""
    return re.sub(r"[\s_]+|-(?=\D)", "", unicodedata.normalize("NFKC", name).casefold())


def mentions(name: str, hints: frozenset[str]) -> bool:
    return not hints.isdisjoint(words(name))


def unlikeliness(name: str) -> tuple[bool, ...]:
    """To sort columns or indicators, with those first that are likeliest to be of new cases."""
    against = (_NO_CASES | RATES, _OUTCOMES)
    return (
        *(mentions(name, hints) for hints in against),
        not mentions(name, LIKELY_COUNTS),
        mentions(name, TOTALS),
        not mentions(name, _NEW | WHOLES),
    )


def is_known(name: str) -> bool:
    """Whether a cell is a column's name and nothing more, as opposed to a title or a unit."""
    found = words(name)
    return 0 < len(found) <= 2 and (found[-1] in COUNTS or "date" in found)
