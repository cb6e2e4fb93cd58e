imp_add_unit_test(Host ImpHost ImpParse)
