-- Names each file with a fault. It only warns, so that one bad file holds back no other.
{{ config(severity='warn') }}

select
  'inbox/bank-risk/' || _source_file as file,
  aviso as message,
  'Drop in a corrected file, or list this one in the param ignore_files. All warnings are in staging.sbs_avisos.' as hint
from {{ ref('sbs_avisos') }}
order by file, message
