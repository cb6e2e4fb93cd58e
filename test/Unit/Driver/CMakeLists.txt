# That this links shows that the common commands need neither the back end nor Z3.
imp_add_unit_test(Driver ImpDriver)
