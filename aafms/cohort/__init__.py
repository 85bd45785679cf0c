"""Marine mortality and maturity of salmon cohorts."""
