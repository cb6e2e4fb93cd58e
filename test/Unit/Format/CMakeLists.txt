imp_add_unit_test(Format ImpFormat ImpSema)
