"""What a column of categories is about, as far as its name and cells say."""

import re
from functools import lru_cache
from typing import Literal

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.ingest.sheet.names.words import parts, words

Topic = Literal["outcome", "instrument", "time", "unit", "moderator", "remark", "unknown"]
"""Several instruments may measure one outcome. A moderator describes the people, the treatment or the design."""

_WORDS: dict[Topic, str] = {
    "remark": "notes?|comments?|remarks?|definitions?|descriptions?|details?|sources?|reasons?|direction|bias|rob"
    "|quality|blind(ed|ing)?|primary|retrieved|extracted|page|figure|fig|table|file|link|url|doi|title|journal|coder|reviewer|extractor",
    "unit": "[xy]?units?|einheit(en)?|unidad(e|es)?|unites?|.*单位",
    "time": "time(point)?s?|timing|visits?|phase|wave|occasion|follow|followup|fu|weeks?|months?|days?"
    "|(mess)?zeitpunkt|tiempo|tempo|temps|momento|seguimiento|suivi|.*时间点?",
    "outcome": "outcomes?|endpoints?|responses?|resp|traits?|variables?|var|parameters?|dv|dependent|metrics?"
    "|indicators?|endpunkte?|zielgrosse|desfechos?|desenlaces?|resultados?|respuestas?|respostas?|reponses?"
    "|variave(l|is)|parametros?|parametres?|criteres?|.*(结局|指标).*",
    "instrument": "measures?|measurements?|tests?|scales?|subscales?|instruments?|instrumentos?|tools?|tasks?"
    "|questionnaires?|assessments?|index|domains?|constructs?|(bio)?markers?|analytes?|posttest|symptoms?"
    "|skala|escalas?|echelles?|medidas?|mesures?|pruebas?|testes?|.*量表",
    "moderator": "sex|gender|age|species|genus|family|order|class|phylum|tax(a|on)|strain|breed|cultivar|crop|stage"
    "|country|region|continent|site|location|habitat|setting|design|population|sample|cohort|grade|level|season"
    "|groups?|subgroups?|arms?|treatments?|interventions?|controls?|comparators?|comparisons?|conditions?|drugs?"
    "|methods?|doses?|dosage|duration|exposure|experiment|exp|year|depth|tissue|language|rater|rating|informant|adjusted"
    "|geschlecht|alter|land|gruppe|dosis|sexo|sexe|edad|idade|pais|pays|grupo|groupe|especie|espece|性别|年龄|剂量",
}
"""The first topic that has one of the name's words is the column's."""
_PERIOD = re.compile(r"(?i)(\d+\W*(h|d|w|wk|m|mo|y|yr|hour|day|week|month|year)s?|(t|day|week|month)\W*\d+)")
_AMOUNT = re.compile(r"[<>≤≥]? ?\d[\d.,–-]* ?\S{0,8}|low|medium|moderate|high")
_ANSWERS = {"yes", "no", "y", "n", "true", "false", "0", "1", "unclear"}


@lru_cache(maxsize=2**14)
def topic_by_name(name: str) -> Topic:
    found = words(name)
    named = (topic for topic, word in _WORDS.items() if any(re.fullmatch(word, one) for one in found))
    return next(named, "unknown")


def topic_of(column: Column) -> Topic:
    if is_name("outcome", column.name):
        return "outcome"
    topic = topic_by_name(column.name)
    cells = {cell.casefold() for cell in set(column.cells[:500]) if not is_missing(cell)}
    if cells <= _ANSWERS:
        return "remark" if topic != "time" or "primary" in words(column.name) else topic
    if topic not in ("remark", "moderator") and len(cells) < 20 and all(map(_is_time, cells)):
        return "time"
    if topic == "unknown" and all(map(_AMOUNT.fullmatch, cells)):
        return "moderator"
    return topic


def _is_time(cell: str) -> bool:
    return bool(_PERIOD.fullmatch(cell) or parts(cell).time in ("pre", "post", "followup"))
