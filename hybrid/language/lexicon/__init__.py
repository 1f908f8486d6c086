"""A language's words: stems, inflection, compounds and users' entries."""
