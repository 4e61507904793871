from catalogue.management.importing import ImportCommand
from catalogue.models import Kind


class Command(ImportCommand):
    help = "Replace the catalogue with a BPLAN extract. The files together are one extract."
    kind = Kind.BPLAN
