"""The specification, as Hypothesis properties. ``HYPOTHESIS_PROFILE=thorough`` draws more."""
