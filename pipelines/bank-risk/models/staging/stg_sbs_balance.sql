-- The figures in use from report B-2201, and every warning about its files that still stands.
{{ checked(ref('hojas_sbs_balance'), 'B-2201') }}
