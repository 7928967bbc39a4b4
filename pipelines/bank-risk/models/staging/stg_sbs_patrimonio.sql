-- The figures in use from report B-2370, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_patrimonio'), 'B-2370') }}
