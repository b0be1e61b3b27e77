#!/bin/bash
# Started by ClickHouse for the trigger_task function. The jar and its settings lie beside this script.
here=$(command -p dirname "$0")

# The embedded engine's sockets are inherited. Were it to die, they would keep its port taken and its clients waiting.
# Bash reads this script through 255.
for open in /dev/fd/*; do
  case ${open##*/} in
    0 | 1 | 2 | 255 | '*') ;;
    *) eval "exec ${open##*/}>&-" ;;
  esac
done

exec "${TICKHOUSE_JAVA_HOME:+$TICKHOUSE_JAVA_HOME/bin/}java" \
  -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Xms64m -Xmn4m -XX:-ShrinkHeapInSteps \
  -XX:+UnlockDiagnosticVMOptions -XX:AsyncDeflationInterval=10000 \
  -Xlog:disable -Xlog:all=warning:stderr \
  -jar "$here/tickhouse-bridge.jar" "$here/bridge.properties"
