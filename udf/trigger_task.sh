#!/bin/sh
# Started by ClickHouse for the trigger_task function. The jar and its settings lie beside this script.
here=$(dirname "$0")
exec "${TICKHOUSE_JAVA_HOME:+$TICKHOUSE_JAVA_HOME/bin/}java" \
  -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData -Xms8m -Xmn4m -Xmx256m \
  -Xlog:disable -Xlog:all=warning:stderr \
  -jar "$here/tickhouse-bridge.jar" "$here/bridge.properties"
