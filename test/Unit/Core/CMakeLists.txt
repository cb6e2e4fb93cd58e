imp_add_unit_test(Core ImpLower ImpParse)
