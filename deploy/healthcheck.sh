#!/bin/bash
# Succeeds if the daemon at HEADWATER_LISTEN is ready. It uses Bash alone, so the image needs no curl.
set -eu
listen=${HEADWATER_LISTEN:-127.0.0.1:8080}
host=${listen%:*}
case $host in
'' | 0.0.0.0) host=127.0.0.1 ;;
'[::]') host=::1 ;;
esac
exec 3<>"/dev/tcp/${host//[][]/}/${listen##*:}"
printf 'GET /readyz HTTP/1.0\r\n\r\n' >&3
read -r -t 4 _ status _ <&3
[[ $status == 200 ]]
