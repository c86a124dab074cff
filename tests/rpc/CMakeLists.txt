lux_suite(rpc LINK lux_rpc lux_test_client)
