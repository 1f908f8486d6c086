"""Words beyond those of the first pass, which the spotter finds by their stems on request."""
