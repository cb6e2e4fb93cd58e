imp_add_unit_test(Support ImpSupport)
