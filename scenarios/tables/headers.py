"""The names that columns go by, in English, Spanish, Portuguese and textbooks."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from scenarios.values.durations import UNIT_WORDS
from scenarios.values.text import plain

_SMALL_WORDS = {"de", "del", "da", "do", "of", "por", "per", "the", "la", "in", "en", "em"}
_NUMBER_WORDS = {"no", "n", "nr", "nro", "num", "number", "numero"}
_LONG_UNITS = {"day", "days", "dia", "dias", "week", "weeks", "semana", "semanas"}


def header_key(header: str) -> str:
    """A header without case, accents, spacing, small words, units and remarks in brackets."""
    words = _words(re.sub(r"[(\[].*?[)\]]", " ", header))
    kept = [word for word in words if word not in _SMALL_WORDS and word not in _NUMBER_WORDS]
    if len(kept) > 1 and (kept[-1] in UNIT_WORDS or kept[-1] in _LONG_UNITS):
        kept.pop()
    return "".join(kept or words)


def exact_key(header: str) -> str:
    """A header without case, accents and spacing."""
    return "".join(_words(header)) or header.strip()


def unit_in(header: str) -> str | None:
    """The unit of time that a header names: hours, minutes, seconds or days."""
    for at, word in enumerate(_words(header)):
        if word in _LONG_UNITS:
            return "days"
        if word in UNIT_WORDS and (len(word) > 1 or at > 0):
            return UNIT_WORDS[word]
    return None


def _words(header: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])))


class Layout(NamedTuple):
    """What a kind of table holds."""

    key: str
    """The scenario key with its options."""
    fields: Mapping[str, str]
    """Each field's other names, with commas between."""
    required: tuple[tuple[str, ...], ...]
    """One field of each group must be there."""
    sheet_names: tuple[str, ...]

    def names(self) -> dict[str, str]:
        """The field of each header key."""
        return {
            key(name): field
            for field, names in self.fields.items()
            for name in (field, *filter(None, names.split(",")))
            for key in (header_key, exact_key)  # a header may have no spaces to find words by
        }


_ID = """order, order id, job, job id, j, work order, production order, wo, reference, pedido,
    id pedido, orden, orden de trabajo, orden de producción, orden de fabricación, trabajo, tarea,
    ordem, ordem de produção, ordem de fabrico, encomenda, tarefa, op"""

ORDERS = Layout(
    "orders",
    {
        "id": _ID,
        "processing": """processing time, process time, proc time, production time, run time,
            machine time, duration, time, hours, minutes, pt, p, pj, tiempo, tiempo de proceso,
            tiempo de procesamiento, tiempo de producción, procesamiento, duración, horas, minutos,
            tempo, tempo de processamento, tempo de processo, tempo de produção, processamento,
            duração, horas de máquina, minutos de máquina""",
        "quantity": "qty, units, cantidad, unidades, quantidade, qtd, qtde",
        "unit_time": """time per unit, cycle time, tiempo unitario, tiempo por unidad,
            tiempo de ciclo, tempo unitário, tempo por unidade, tempo de ciclo""",
        "due": """due date, due time, due at, deadline, delivery, delivery date, d, dj, dd, entrega,
            fecha de entrega, fecha límite, vencimiento, fecha de vencimiento, plazo,
            plazo de entrega, data de entrega, data limite, vencimento, data de vencimento, prazo,
            prazo de entrega""",
        "earliness_cost": """earliness, earliness penalty, early cost, early penalty, holding cost,
            alpha, alphaj, alfa, α, αj, adelanto, penalización por adelanto, costo de adelanto,
            coste de adelanto, penalidad por adelanto, penalización por anticipación, antecipação,
            custo de antecipação, penalidade por antecipação, multa por antecipação,
            penalização por antecipação, custo de adiantamento, penalidade por adiantamento""",
        "tardiness_cost": """tardiness, tardiness penalty, late cost, late penalty, lateness cost,
            beta, betaj, β, βj, atraso, retraso, penalización por atraso, penalización por retraso,
            penalización por tardanza, penalidad por atraso, costo de atraso, costo de retraso,
            coste de atraso, coste de retraso, custo de atraso, penalidade por atraso,
            multa por atraso, penalização por atraso""",
        "exclusive": """exclusive fraction, exclusive share, exclusivity, x, xj, exclusivo,
            exclusiva, exclusividad, fracción exclusiva, exclusividade, fração exclusiva""",
        "release": """release time, release date, ready time, available, available from,
            earliest start, r, rj, liberación, fecha de liberación, disponible, disponible desde,
            liberação, data de liberação, disponível""",
        "family": "product family, setup family, familia, familia de producto, família de produto",
        "flexibility": "flexibilidad, flexibilidade",
        "cv": "coefficient of variation, coeficiente de variación, coeficiente de variação",
    },
    required=(("processing", "quantity"), ("due",)),
    sheet_names=("orders", "pedidos", "ordenes", "ordens", "encomendas"),
)

_START = """start time, start date, begin, inicio, fecha de inicio, hora de inicio, comienzo,
    data de início"""

SCHEDULE = Layout(
    "schedule",
    {
        "id": _ID,
        "start": f"{_START}, planned start, inicio planificado, início previsto, sj",
        "start_at": "",
        "not_before": "no antes de, não antes de",
        "position": "",
        "completion": "",
        "exact_start": "",
        "exact_not_before": "",
    },
    required=(("id",),),
    sheet_names=("schedule", "programa", "programacion", "programacao"),
)

ACTUALS = Layout(
    "actuals",
    {
        "id": _ID,
        "actual_start": f"start, started, start at, {_START}, inicio real",
        "actual_finish": """finish, finished, finish time, end, end time, completion, completed,
            completion at, actual end, actual completion, fin, fin real, fecha de fin, hora de fin,
            término, fim, fim real, data de fim""",
    },
    required=(("id",), ("actual_start",), ("actual_finish",)),
    sheet_names=("actuals", "reales", "realizado"),
)
