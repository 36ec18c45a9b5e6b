-- Ten partial refreshes, and then the current in deep sleep. The glass must have 144 columns.
--
--     epdhil run --rig virtual --panel gdew027w3 --suite windows.lua

rig.step("Ten windows")
rig.show("white")                    -- a pattern's name, or a PNG beside the script
for n = 1, 10 do
    local refresh = rig.show("checker", { x = 8 * n, y = 0, width = 64, height = 64, partial = true })
    rig.check{ id = "mine.window_time", value = refresh.time, max = "1 s" }   -- the worst call decides
end
rig.sleep()
rig.check{ id = "mine.sleep", value = rig.current(), max = "2 uA" }          -- a value carries its uncertainty
