<functions>
    <function>
        <name>trigger_task</name>
        <type>executable_pool</type>
        <command>trigger_task.sh</command>
        <format>JSONEachRow</format>
        <send_chunk_header>true</send_chunk_header>

        <!-- Times are seconds since 1970. `now` is the database's, so the server's clock decides nothing. -->
        <argument><name>task_id</name><type>String</type></argument>
        <argument><name>schedule_revision</name><type>UInt32</type></argument>
        <argument><name>slot</name><type>Int64</type></argument>
        <argument><name>now</name><type>Int64</type></argument>
        <!-- Empty from the clock. The view of a SQL task sends its rows here, as JSON, and gets no outcome. -->
        <argument><name>rows</name><type>String</type></argument>

        <!-- One outcome is the usual answer. A late trigger may give several, and a stale one gives none. -->
        <return_name>result</return_name>
        <return_type>Tuple(task_name String, owner String, kind String, prompt String, next_slot Nullable(Int64), next_due Nullable(Int64), outcomes Array(Tuple(execution_id String, slot Int64, status String)))</return_type>

        <pool_size>4</pool_size>
        <max_command_execution_time>120</max_command_execution_time>
        <command_read_timeout>120000</command_read_timeout>
        <command_write_timeout>120000</command_write_timeout>
        <command_termination_timeout>1</command_termination_timeout>
        <stderr_reaction>log_last</stderr_reaction>
    </function>
</functions>
