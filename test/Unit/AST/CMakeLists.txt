imp_add_unit_test(AST ImpFormat ImpSema)
