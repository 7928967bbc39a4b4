description: Hourly OpenWeather readings, scored for solar and wind potential.

schedules:
  ingest:
    cron: '0 18 * * *'
    timezone: UTC
    select: bronze
  transform:
    cron: '0 19 * * *'
    timezone: UTC
    select: staging silver gold

retries: { count: 1, delay: 5m }

params:
  units:
    default: metric
    options: [metric, imperial]
    description: Units of the files that are in no units=metric or units=imperial folder.
  use_sample:
    default: true
    description: Whether the made-up readings in inbox/weather/sample count.
  day_boundary:
    default: utc
    options: [utc, local]
    description: Whether a day in gold starts at midnight UTC or at the city's own midnight.
  daylight:
    default: clock
    options: [clock, solar]
    description: Daylight is local hours 7 to 19 (clock), or the sun above the horizon (solar).
  baseline_year:
    default: null
    description: The year that scores are scaled against. Unset, each month uses its best-observed year.
  top_k:
    default: 5
    description: How many days or wind sectors Q5 to Q7 list for a city and month.
  compare_date:
    default: null
    description: The one day (YYYY-MM-DD) that Q4 answers for. Unset, it is the run's --date, or else every day.
  include_low_coverage:
    default: false
    description: Whether Q3 and Q5 to Q7 count days with under a fifth of their daylight hours observed.
  cities:
    default: []
    description: Answer for these cities only.
  years:
    default: []
    description: Answer for these years only.
  months:
    default: []
    description: Answer for these months (1 to 12) only.
  live:
    default: false
    description: Whether a run also asks OpenWeather for the current weather. It needs the secret OWM_API_KEY.
  live_cities:
    default: [Patagonia@-41.810147/-68.906269, Riohacha@11.538415/-72.916784]
    description: The cities to ask about, each a name that OpenWeather knows, or name@latitude/longitude.
  lang:
    default: en
    description: The language of live weather descriptions.
  openweather_url:
    default: https://api.openweathermap.org
    description: The base address of the OpenWeather API.
  kafka_brokers:
    default: ''
    description: Brokers as host:port, with commas between. Empty, the connection kafka in tarn.yml decides.

sources:
  openweather:
    description: OpenWeather History Bulk exports and current-weather replies, each record as it came.
    keep: record
    files: {}
    http:
      enabled: "{{ var('live') }}"
      for_each: "{{ var('live_cities') }}"
      url: "{{ var('openweather_url').rstrip('/') }}/data/2.5/weather"
      query:
        q: "{{ item if '@' not in item else '' }}"
        lat: "{{ item.split('@')[1].split('/')[0] if '@' in item else '' }}"
        lon: "{{ item.split('/')[-1] if '@' in item else '' }}"
        units: metric
        lang: "{{ var('lang') }}"
        appid: "{{ env_var('OWM_API_KEY') }}"
      # Models read this as they read a file's path. A position keeps the name given to it here.
      name: >-
        openweather/units=metric/{{ 'city=' if '@' in item else 'q=' -}}
        {{ item.split('@')[0] | replace('%', '%25') | replace('/', '%2F') }}/current.json
      rate_limit: 60/m

  openweather_stream:
    description: The topic's events, each as it came. An event is a whole current-weather reply, or flat.
    keep: record
    kafka:
      topic: openweather-topic
      connection: kafka
      brokers: "{{ var('kafka_brokers') }}"
    stream: true
    # These only choose a folder. Silver reads the time and the city from the record itself.
    add_columns:
      date: >-
        coalesce(
          try(cast(to_timestamp(cast(regexp_extract(coalesce(record ->> 'dt', record ->> 'ts'), '^([0-9]{1,10})([.][0-9]*)?$', 1) as bigint)) as date)),
          try(cast(cast(regexp_extract(coalesce(record ->> 'datetime_utc', record ->> 'ts'), '^[12][0-9]{3}-.*') as timestamptz) as date)),
          cast(_loaded_at as date)
        )
      city: nullif(trim(coalesce(record ->> 'city', record ->> 'city_name', record ->> 'name')), '')
    partition_by: [date, city]
