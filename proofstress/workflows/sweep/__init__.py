"""Run many variants of one case: `variants` lists them, `running` solves them, `tables` records
them."""
