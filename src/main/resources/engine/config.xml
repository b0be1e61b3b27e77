<!-- The embedded engine's configuration. Written anew at each start. -->
<clickhouse>
    <timezone>UTC</timezone>
    <user_scripts_path>${udf}/</user_scripts_path>
    <user_defined_executable_functions_config>${udf}/trigger_task_function.xml</user_defined_executable_functions_config>

    <!-- A refresh holds one of these threads while it runs. libchdb has two, which the tables' maintenance shares. -->
    <background_schedule_pool_size>16</background_schedule_pool_size>

    <!-- libchdb does not report a write that fails, so it must stop well before the disk is full. -->
    <storage_configuration>
        <disks>
            <default><keep_free_space_bytes>${keep_free}</keep_free_space_bytes></default>
        </disks>
    </storage_configuration>

    <merge_tree>
        <!-- A part with a file for each column costs a third more to write, which only a large one earns back. -->
        <min_bytes_for_wide_part>67108864</min_bytes_for_wide_part>
        <!-- Each merge would count the distinct values of every column, for a planner that these tables do not need. -->
        <materialize_statistics_on_merge>0</materialize_statistics_on_merge>
        <!-- Each round of a table's cleanup removes only one generation of a mutated part, and a purge waits for all. These keep
             the rounds at the table's cleanup_delay_period. -->
        <cleanup_thread_preferred_points_per_iteration>0</cleanup_thread_preferred_points_per_iteration>
        <cleanup_delay_period_random_add>1</cleanup_delay_period_random_add>
    </merge_tree>

    <!-- Only the default profile reaches the scheduled views. To have one, this file also declares libchdb's one user. -->
    <users_config>${config}</users_config>
    <users>
        <default>
            <password/>
            <networks><ip>::/0</ip></networks>
            <profile>default</profile>
            <quota>default</quota>
            <named_collection_control>1</named_collection_control>
        </default>
    </users>
    <quotas><default/></quotas>
    <profiles>
        <default>
            <!-- The default hands reads to a pool of threads, which costs more than the small reads themselves. -->
            <local_filesystem_read_method>pread</local_filesystem_read_method>
            <!-- ClickHouse would compile machine code for each statement that it sees a few times, however small. -->
            <compile_expressions>0</compile_expressions>
            <compile_aggregate_expressions>0</compile_aggregate_expressions>
            <compile_sort_description>0</compile_sort_description>
            <!-- The engine keeps no column statistics and has no log tables. -->
            <use_statistics>0</use_statistics>
            <use_statistics_for_part_pruning>0</use_statistics_for_part_pruning>
            <log_queries>0</log_queries>
            <log_query_views>0</log_query_views>
            <log_processors_profiles>0</log_processors_profiles>
        </default>
    </profiles>

    <memory_worker_period_ms>1000</memory_worker_period_ms>
    <mark_cache_size>134217728</mark_cache_size>
    <index_mark_cache_size>33554432</index_mark_cache_size>
    ${zookeeper}
</clickhouse>
