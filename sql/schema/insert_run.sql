-- Adds one row to _runs.
INSERT INTO {{umepi}}._runs VALUES (
    $run_id, $dataset, $status, $episodes, $candidates, $seconds, $threshold, $total_utility,
    $min_util, $min_util_abs, $top_k, $mtd, $time_unit, $min_length, $max_length, $min_support,
    [''] || $contains::VARCHAR[], [''] || $exclude::VARCHAR[],
    $starts_with, $ends_with, $shape, $occurrence_utility, $bound, $order,
    $max_episodes, $timeout, $memory_limit, $threads, $workers, $scheduler,
    $started_at, $version, $dataset_id, $load_id
);
