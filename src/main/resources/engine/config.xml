<!-- The embedded engine's configuration. Written anew at each start. -->
<clickhouse>
    <timezone>UTC</timezone>
    <user_scripts_path>${udf}/</user_scripts_path>
    <user_defined_executable_functions_config>${udf}/trigger_task_function.xml</user_defined_executable_functions_config>

    <!-- A refresh holds one of these threads while it runs. libchdb has two, which the tables' upkeep shares. -->
    <background_schedule_pool_size>16</background_schedule_pool_size>

    <!-- libchdb does not report a write that fails, so it must stop well before the disk is full. -->
    <storage_configuration>
        <disks>
            <default><keep_free_space_bytes>${keep_free}</keep_free_space_bytes></default>
        </disks>
    </storage_configuration>

    <memory_worker_period_ms>1000</memory_worker_period_ms>
    <mark_cache_size>134217728</mark_cache_size>
    <index_mark_cache_size>33554432</index_mark_cache_size>
    ${zookeeper}
</clickhouse>
