"""Internal: from a user's file to a `Record`. Nothing here knows about fitting."""
