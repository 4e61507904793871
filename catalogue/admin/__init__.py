from catalogue.admin import imports, lists

__all__ = ["imports", "lists"]
