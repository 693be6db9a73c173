"""The names that people give to sheets, columns and settings, in English and Spanish."""

import re

from rcpsp.formats.notation.durations import UNITS
from rcpsp.formats.notation.words import key, vocabulary

SHEETS = vocabulary(
    {
        "tasks": "tasks, task table, task list, activities, baseline schedule, tareas, tabla tareas, actividades",
        "resources": "resources, resource table, resource sheet, recursos, tabla recursos",
        "people": "people, staff, team, personas, personal, equipo",
        "settings": "project, settings, calendar, proyecto, ajustes, calendario",
        "agenda": "agenda",
        "holidays": "holidays, festivos, feriados",
    }
)

# Where two columns have one meaning, the spelling that comes first here wins.
TASK_COLUMNS = vocabulary(
    {
        "id": "id, task id, activity id, tid, no, nr, num, number, task no, task number, code, key, item, "
        "nº, n, número, código, identificador, id tarea, id actividad",
        "name": "name, task name, activity name, task, activity, title, description, "
        "nombre, nombre de tarea, nombre de la tarea, tarea, actividad, descripción",
        "duration": "duration, dur, original duration, planned duration, length, duración, plazo, "
        "days, hours, weeks, días, horas, semanas, time, tiempo, estimate",
        "predecessors": "predecessors, predecessor, immediate predecessors, pred, preds, depends on, dependencies, "
        "dependency, after, predecesoras, predecesores, predecesora, predecesor, precedentes, precedencias, "
        "dependencias, depende de",
        "successors": "successors, successor, succ, sucesoras, sucesores, sucesora, sucesor",
        "demands": "resources, resource, resource names, resource demand, demands, demand, assigned to, workers, crew, "
        "owner, assignee, recursos, recurso, nombres de los recursos, demanda, responsable, trabajadores",
        "mode": "mode, modo",
        "wbs": "wbs, outline number, edt, número de esquema",
        "level": "outline level, level, nivel de esquema, nivel",
        "release": "release, release date, not before, start no earlier than, no antes de, no comenzar antes del",
        "start": "start, start date, baseline start, planned start, comienzo, inicio, fecha de inicio, fecha inicio",
        "cost": "fixed cost, cost, coste fijo, costo fijo, coste, costo",
        "hourly cost": "cost/hour, cost per hour, coste por hora, costo por hora",
        "weight": "holding cost, weight, peso",
        "derived": "finish, end, finish date, end date, baseline end, resource cost, variable cost, total cost, notes, "
        "baseline duration, comments, fin, fecha de fin, fecha fin, coste total, costo total, notas, comentarios",
    }
)
RESOURCE_COLUMNS = vocabulary(
    {
        "name": "resource, resource name, name, worker type, role, trade, "
        "recurso, nombre del recurso, nombre, rol, oficio",
        "id": "id, code, código",
        "capacity": "capacity, availability, availibility, available, max units, units, quantity, count, limit, "
        "capacidad, capacidad máxima, disponibilidad, disponible, disponibles, unidades, cantidad",
        "type": "type, kind, tipo",
        "changes": "changes, capacity changes, cambios",
        "hourly price": "cost/hour, cost per hour, hourly cost, hourly rate, cost/unit, "
        "coste por hora, costo por hora, coste/hora, costo/hora",
        "daily price": "cost/day, cost per day, daily cost, daily rate, "
        "coste por día, costo por día, coste/día, costo/día, coste diario, costo diario",
        "price": "cost, rate, standard rate, std rate, price, unit price, coste, costo, tarifa, tasa estándar, precio",
        "price per use": "cost/use, cost per use, coste por uso, costo por uso, costo/uso",
        "derived": "assigned to, total cost, notes, notas",
    }
)
PEOPLE_COLUMNS = vocabulary(
    {
        "name": "name, person, employee, nombre, persona, empleado",
        "role": "role, trade, resource, rol, puesto, oficio, cargo, recurso",
        "rating": "rating, performance, valoración, rendimiento, calificación",
        "hours": "hours, fund of hours, available hours, horas, bolsa de horas, fondo de horas, horas disponibles",
        "derived": "id, notes, notas",
    }
)
SETTINGS = vocabulary(
    {
        "name": "name, project, project name, title, nombre, proyecto",
        "start": "start, start date, inicio, comienzo, fecha de inicio",
        "hours per day": "hours per day, hours a day, horas por día, horas al día",
        "working hours": "working hours, horario",
        "working days": "working days, días laborables, días hábiles",
        "holidays": "holidays, holiday, holidays (optional), festivos, festivo, feriados",
        "deadline": "deadline, fecha límite, plazo",
        "holding rate": "holding rate, tasa de mantenimiento",
        "period": "period, periodo",
        "header": "setting, settings, key, field, ajuste, campo",
    }
)
RENEWABLE = vocabulary(
    {
        True: "renewable, work, labour, labor, people, person, equipment, machine, "
        "renovable, trabajo, mano de obra, equipo, maquinaria",
        False: "budget, non-renewable, consumable, material, cost, presupuesto, no renovable, consumible, coste, costo",
    }
)
YES = vocabulary({True: "yes, y, true, 1, x, sí, verdadero"})


def meaning(heading: str, columns: dict[str, str]) -> tuple[str | None, str | None]:
    """The spelling in `columns` that a heading has, and the unit of time that it names: `Duration (h)`."""
    if (whole := key(heading)) in columns:
        return whole, UNITS.get(whole)
    words = re.findall(r"[^\W_]+", heading[:100])
    unit = UNITS.get(key(words[-1])) if words else None
    stems = [re.split(r"[(\[]", heading)[0]]
    if unit:
        stems.append("".join(word for word in words[:-1] if word.lower() not in ("in", "en")))
    return next((stem for stem in map(key, stems) if stem in columns), None), unit
