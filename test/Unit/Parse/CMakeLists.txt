imp_add_unit_test(Parse ImpFormat ImpSema)
