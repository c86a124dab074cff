lux_suite(base LINK lux_base)

get_property(objects GLOBAL PROPERTY LUX_PRODUCT_OBJECTS)
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/objects.txt CONTENT "$<JOIN:${objects},\n>\n")
lux_script_test(os-calls unit ${CMAKE_CURRENT_SOURCE_DIR}/os-calls ${CMAKE_CURRENT_BINARY_DIR}/objects.txt)
