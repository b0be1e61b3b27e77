<clickhouse>
    <user_scripts_path>/opt/tickhouse/udf/</user_scripts_path>
    <user_defined_executable_functions_config>/opt/tickhouse/udf/*_function.xml</user_defined_executable_functions_config>
</clickhouse>
