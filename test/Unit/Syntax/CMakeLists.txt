imp_add_unit_test(Syntax ImpParse ImpFormat ImpSema)
