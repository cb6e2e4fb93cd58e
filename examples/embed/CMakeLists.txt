cmake_minimum_required(VERSION 3.20)
project(embed C)

find_package(imp 0.1 REQUIRED)

add_executable(embed main.c)
imp_add_program(embed factorial.imp)
imp_add_program(embed gcd.imp OPTIONS --gas=1000000)
