"""What leaves the site: printable records, zips, calendar feeds and API tokens."""
