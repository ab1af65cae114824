"""The names of the months in the main European languages, in lower case and without accents."""

from collections import defaultdict

# English, German, French, Spanish, Italian, Portuguese, Dutch, Danish, Norwegian, Swedish and Polish.
_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari stycznia styczen",
    "february februar fevrier febrero febbraio fevereiro februari lutego luty",
    "march marz maerz mrz mars marzo marco maart mrt marts marca marzec",
    "april avril abril aprile kwietnia kwiecien",
    "may mai mayo maggio maio mei maj maja",
    "june juni juin junio giugno junho czerwca czerwiec",
    "july juli juillet julio luglio julho lipca lipiec",
    "august aout agosto augustus augusti sierpnia sierpien",
    "september septembre septiembre setiembre settembre setembro wrzesnia wrzesien",
    "october oktober octobre octubre ottobre outubro pazdziernika",
    "november novembre noviembre novembro listopada",
    "december dezember decembre diciembre dicembre dezembro desember grudnia grudzien",
)


def _numbers() -> dict[str, int]:
    meanings = defaultdict(set)
    for number, names in enumerate(_NAMES, 1):
        for name in names.split():
            for letters in range(3, len(name) + 1):
                meanings[name[:letters]].add(number)
    return {name: min(numbers) for name, numbers in meanings.items() if len(numbers) == 1}


NUMBERS = _numbers()
"""Each name, and each short form of three letters or more that stands for one month only."""

WEEKDAYS = "cz|di|do|fr|gi|je|ju|l[oøu]|ma|mer|mi|mo|nd|ni|on|p[inot]|qu|s[aeoør]|te|ti|to|ve|vi|vr|wo|wt|za|zo"
"""A regular expression for how the days of the week begin in those languages."""
