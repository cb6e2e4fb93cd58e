imp_add_unit_test(Syntax ImpSyntax)
