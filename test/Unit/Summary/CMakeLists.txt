imp_add_unit_test(Summary ImpSummary ImpLower ImpParse)
