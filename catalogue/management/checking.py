from catalogue.queries import current_edition_id

NO_CATALOGUE = "The catalogue is empty. Load it with the import_bplan command."


def catalogue_notes() -> list[str]:
    """Without this, an empty catalogue would look like a file full of mistakes."""
    return [NO_CATALOGUE] if current_edition_id() is None else []
