imp_add_unit_test(Hoare ImpFormat ImpGenerator ImpHoare ImpVerify)
