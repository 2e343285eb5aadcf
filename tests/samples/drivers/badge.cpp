// On ESP-IDF, in modern C++: namespaces, std::array, and a list of commands with its interpreter.
#include <array>
#include <vector>

namespace badge {
namespace op {
constexpr auto Lut = 0x32;
}
enum class Speed : uint8_t { Slow, Quick };

namespace tables {
constexpr std::array<uint8_t, 153> Slow = {{$LUT}};
constexpr uint8_t start[] = {0x12, 0, 0xFF, 20, 0x01, 3, 0x07, 0x01, 0x00, 0x44, 2, 0, 21,
                             0x04, 3, 0x41, 0xA8, 0x32, 0x2C, 1, 0x28, 0xFE};
}

class Link {
public:
    explicit Link(gpio_num_t dc) : dc_{dc} {}
    void put(bool level, const uint8_t *bytes, size_t length) const
    {
        spi_transaction_t t = {};
        t.length = 8 * length;
        t.tx_buffer = bytes;
        gpio_set_level(dc_, level);
        ESP_ERROR_CHECK(spi_device_polling_transmit(device_, &t));
    }

private:
    gpio_num_t dc_;
    spi_device_handle_t device_ = 0;
};

class Screen {
public:
    Screen() : link(9), gate(0x15) {}
    void begin()
    {
        for (const uint8_t *at = tables::start; *at != 0xFE;) {
            const uint8_t command = *at++, length = *at++;
            if (command == 0xFF) {
                vTaskDelay(length);
                continue;
            }
            issue(command, at, length);
            at += length;
        }
        issue(0x03, {gate});
    }
    void load(Speed speed);

private:
    void issue(uint8_t command, const uint8_t *bytes, size_t length)
    {
        link.put(false, &command, 1);
        link.put(true, bytes, length);
    }
    void issue(uint8_t command, const std::vector<uint8_t> &bytes)
    {
        issue(command, bytes.data(), bytes.size());
    }
    Link link;
    uint8_t gate;
};

void Screen::load(Speed speed)
{
    auto lut = tables::Slow;
    ESP_LOGI("badge", "speed %d", static_cast<int>(speed));
    switch (speed) {
    case Speed::Quick:
        for (size_t i = 60; i < 144; i += 7)
            lut[i] /= 2;
        [[fallthrough]];
    case Speed::Slow:
        issue(op::Lut, reinterpret_cast<const uint8_t *>(lut.data()), lut.size());
    }
}
}
