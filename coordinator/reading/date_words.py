"""The words that stand in dates, in the languages of `vocabulary`."""
# ruff: noqa: RUF001

from functools import cache
from typing import Literal

from coordinator.reading.spelling import squash

Half = Literal["a", "p"]  # of the day, as in a.m. and p.m.

# From January, with a bar between the forms of one month. Any beginning of three letters or more will do.
_MONTHS = (
    "january february march april may june july august september october november december",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januar|jänner februar|feber märz|maerz|mrz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre|setiembre octubre noviembre diciembre",
    "styczeń|stycznia luty|lutego marzec|marca kwiecień|kwietnia maja czerwiec|czerwca lipiec|lipca sierpień|sierpnia "
    "wrzesień|września października listopada grudzień|grudnia",
    "januari februari maart|mrt april mei juni juli augustus september oktober november december",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "leden|ledna února březen|března duben|dubna květen|května červen|června|čvn červenec|července|čvc srpen|srpna "
    "září říjen|října listopadu prosinec|prosince",
    "január február március április május június július augusztus szeptember október november december",
    "januari februari mars april maj juni juli augusti september oktober november december",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "январь|января февраль|февраля марта апрель|апреля май|мая июнь|июня июль|июля августа сентябрь|сентября "
    "октябрь|октября ноябрь|ноября декабрь|декабря",
    "січень|січня лютий|лютого березень|березня квітень|квітня травень|травня червень|червня липень|липня "
    "серпень|серпня вересень|вересня жовтень|жовтня листопада грудень|грудня",
)
# From Monday. Any beginning of two letters or more will do.
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "montag dienstag mittwoch donnerstag freitag samstag|sonnabend sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles jueves viernes sábado domingo",
    "poniedziałek|pn wtorek środa czwartek piątek|pt sobota niedziela|nd",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "segunda terça quarta quinta sexta sábado domingo",
    "pondělí úterý|út středa čtvrtek pátek sobota neděle",
    "hétfő kedd szerda csütörtök péntek szombat vasárnap",
    "måndag tisdag onsdag torsdag fredag lördag söndag",
    "pazartesi|pzt salı çarşamba perşembe cuma cumartesi|cmt pazar",
    "понедельник|пн вторник среда четверг|чт пятница|пт суббота|сб воскресенье|вс",
    "понеділок вівторок середа четвер ятниця субота неділя|нд",
)
_MORNING = (
    "morning forenoon noon midday mattina mattino vormittag vormittags vorm morgens mittag mittags matin midi mañana "
    "manhã ochtend voormiddag förmiddag fm rano dopoledne délelőtt sabah утро утром ранок вранці 上午"
)
_AFTERNOON = (
    "afternoon evening eod pomeriggio sera nachmittag nachmittags nachm abend abends soir tarde middag namiddag "
    "eftermiddag odpoledne délután akşam вечер вечером вечір 下午 晚上"
)
_FILLERS = (
    "at by on of the st nd rd th t h hrs il ore alle entro am um den bis uhr le à er de del el a las r roku o godz "
    "om uur às v hod kl án én óra saat г года в ч р року о п feira fe fei feir 年 月 日 号"
)
_HALVES: dict[Half, str] = {"a": _MORNING, "p": _AFTERNOON}


@cache
def month_named(word: str) -> int | None:
    months = [
        (squash(form), number)
        for names in _MONTHS
        for number, forms in enumerate(names.split(), 1)
        for form in forms.split("|")
    ]
    whole = {number for name, number in months if name == word}
    found = whole or {number for name, number in months if len(word) >= 3 and name.startswith(word)}
    return found.pop() if len(found) == 1 else None


@cache
def weekdays_named(word: str) -> frozenset[int]:
    """From 0 for Monday. A short word like "do" may be several, in as many languages."""
    return frozenset(
        number
        for names in _WEEKDAYS
        for number, forms in enumerate(names.split())
        for form in map(squash, forms.split("|"))
        if len(word) >= 2 and form.startswith(word) and not is_filler(word)
    )


@cache
def is_filler(word: str) -> bool:
    return word in map(squash, _FILLERS.split())


def says_nothing(word: str) -> bool:
    """Of the day and the month."""
    return is_filler(word) or bool(weekdays_named(word))


@cache
def halves_of_day() -> dict[str, Half]:
    return {squash(word): half for half, names in _HALVES.items() for word in names.split()}
