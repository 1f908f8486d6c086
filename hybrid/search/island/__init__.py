"""The island decoder (Beutler and Pfister): control, strategies and sources of hypotheses."""
