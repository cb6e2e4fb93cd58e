imp_add_unit_test(Backend ImpBackend)
