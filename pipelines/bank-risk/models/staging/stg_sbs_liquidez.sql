-- The figures in use from report B-2340, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_liquidez'), 'B-2340') }}
