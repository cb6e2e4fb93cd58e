imp_add_unit_test(Source ImpFormat ImpSema)
