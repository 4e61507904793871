"""Planning calculations. The modules here import no Django and read no clock."""
