"""What calls take and give. An answer holds only the fields that are named here."""
