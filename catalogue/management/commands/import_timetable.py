from catalogue.management.importing import ImportCommand
from catalogue.models import Kind


class Command(ImportCommand):
    help = "Replace the record of who runs where, from CIF files or the JSON schedule feed."
    kind = Kind.TIMETABLE
