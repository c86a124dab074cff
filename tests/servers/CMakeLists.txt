# Every object of both servers is linked, used or not, and libuv is not. So this fails to link if the servers
# define one name twice, or if either calls libuv.
set(objects lux_lsp lux_ide lux_dap lux_debug lux_rpc)
list(TRANSFORM objects REPLACE ".+" "$<TARGET_OBJECTS:\\0>")
lux_suite(servers SOURCES one_program_test.c window_test.c ${objects}
          LINK lux_lsp lux_dap lux_test_client lux_test_plain_host)
